namespace Hmm;

/// <summary>A sequence of tokens, with or without tags.</summary>
/// <param name="Tokens">The words or symbols.</param>
/// <param name="Tags">A tag for each token, null where it has none; or null if none has.</param>
public sealed record Sentence(IReadOnlyList<string> Tokens, IReadOnlyList<string?>? Tags = null)
{
    /// <summary>One more list, as long as <see cref="Tokens"/>, for each further input column.</summary>
    public IReadOnlyList<IReadOnlyList<string>>? Features { get; init; }

    internal void Validate(int featureColumns)
    {
        if (Tokens is null || Tokens.Any(string.IsNullOrEmpty))
        {
            throw new HmmException("A token is null or empty. Leave it out.");
        }

        if (Tags is not null && Tags.Count != Tokens.Count)
        {
            throw new HmmException($"A sentence has {Tokens.Count} tokens and {Tags.Count} tags. Give one for each.");
        }

        if ((Features ?? []).Take(featureColumns).Count(column => column?.Count == Tokens.Count) < featureColumns)
        {
            throw new HmmException(
                $"The model reads {featureColumns} further columns. Give each as features, a value for every token."
            );
        }
    }
}
