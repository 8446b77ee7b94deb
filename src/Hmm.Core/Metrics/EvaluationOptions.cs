namespace Hmm;

/// <summary>How to evaluate.</summary>
public sealed record EvaluationOptions
{
    /// <summary>
    /// Whether only spans written exactly as their scheme says count. Otherwise they count as for conlleval.
    /// </summary>
    [Option(null, "Count only spans that are written exactly as their scheme says.")]
    public bool Strict { get; init; }

    /// <summary>The tag to score in place of each gold tag, and of each predicted tag that it lists.</summary>
    [Option("FILE", "Score other tags in place of these: tag<TAB>new tag.")]
    public IReadOnlyDictionary<string, string>? Map { get; init; }

    /// <summary>How to tag.</summary>
    public TagOptions? Tagging { get; init; }

    /// <summary>How many threads to use: every core by default.</summary>
    public int? Threads { get; init; }
}
