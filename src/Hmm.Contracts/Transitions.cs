namespace Hmm.Contracts;

/// <summary>What the numbers in a table of transitions are.</summary>
public enum TransitionMeasure
{
    /// <summary>An HMM's probability of a tag, given the one before.</summary>
    Probability,

    /// <summary>What the step adds to the score of a MEMM or CRF.</summary>
    Weight,
}

/// <summary>How a model goes from one tag to the next. For a trigram model, this is what it backs off to.</summary>
/// <param name="Measure">What the numbers are.</param>
/// <param name="Tags">The tags of the rows and columns: at most 64, those with the heaviest steps into them.</param>
/// <param name="Omitted">How many tags are left out.</param>
/// <param name="Start">The step from the start of a sentence to each tag.</param>
/// <param name="Steps">A row for each tag, with its step to each tag.</param>
/// <param name="Stop">The step from each tag to the end of a sentence, if the model has one.</param>
public sealed record TransitionsInfo(
    TransitionMeasure Measure,
    IReadOnlyList<string> Tags,
    int Omitted,
    IReadOnlyList<double> Start,
    IReadOnlyList<IReadOnlyList<double>> Steps,
    IReadOnlyList<double>? Stop = null
)
{
    /// <summary>The columns of numbers that the model reads, if it reads any.</summary>
    public IReadOnlyList<string>? Observe { get; init; }
}
