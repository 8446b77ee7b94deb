using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>What to ask of each sentence. It never changes, so threads share it.</summary>
/// <param name="Constraints">What those hold tokens to.</param>
/// <param name="Scored">Whether the path's probability is wanted, which can cost a pass of its own.</param>
internal sealed record Query(TagOptions Options, Constraints Constraints, bool Scored)
{
    public static Query For(Model model, TagOptions? options, bool scored)
    {
        if (options is not null)
        {
            DeclaredOption.Validate(options);
        }

        options ??= new TagOptions();
        if (options.Decoder == Decoding.Filter && !model.IsGenerative)
        {
            throw Model.NotGenerative("tag from the past alone");
        }

        return new Query(options, new Constraints(model, options), scored);
    }

    /// <summary>Whether the answer for a very long sentence may come a piece at a time.</summary>
    public bool InPieces { get; init; }

    /// <summary>The tags among which the best path is first looked for.</summary>
    public Coverage Coverage =>
        Options.Exact || Options.Decoder == Decoding.Filter ? Coverage.Possible : Coverage.Likely;

    /// <summary>Whether it asks about other paths than the best, which pruning for the best would drop.</summary>
    public bool WantsRivals =>
        Options is { NeedsMarginals: true } or { Nbest: > 0 } or { Decoder: not Decoding.Viterbi };

    /// <summary>What to read of a corpus to answer it.</summary>
    public Selection Selection(Model model, string? column) =>
        new Selection(Options.KeepTags ? TagUse.Optional : TagUse.Ignored, column).For(model.Schema) with
        {
            Words = model.Conventions,
        };
}
