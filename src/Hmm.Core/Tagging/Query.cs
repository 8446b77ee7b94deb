using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>What to ask of each sentence. It never changes, so threads share it.</summary>
/// <param name="Constraints">What those hold tokens to.</param>
/// <param name="Scored">Whether the path's probability is wanted, which can cost a pass of its own.</param>
internal sealed record Query(TagOptions Options, Constraints Constraints, bool Scored)
{
    public static Query For(Model model, TagOptions? options, bool scored)
    {
        options ??= new TagOptions();
        DeclaredOption.Validate(options);
        return new Query(options, new Constraints(model.Tags, options), scored);
    }

    /// <summary>The tags among which the best path is first looked for.</summary>
    public Coverage Coverage => Options.Exact ? Coverage.Possible : Coverage.Likely;

    /// <summary>Whether it asks about other paths than the best, which pruning for the best would drop.</summary>
    public bool WantsRivals => Options is { Marginals: true } or { Nbest: > 0 } or { Decoder: Decoding.Posterior };

    /// <summary>What to read of a corpus to answer it.</summary>
    public Selection Selection(Model model, string? column) =>
        new Selection(Options.KeepTags ? TagUse.Optional : TagUse.Ignored, column).For(model.Schema) with
        {
            Words = model.Words,
        };
}
