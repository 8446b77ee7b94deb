using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>What every round knows from the options, and so need not pack.</summary>
internal sealed record LinearSettings(ModelKind Kind, float Margin)
{
    public TagMap? Map { get; private init; }

    public FeatureFunction? Function { get; private init; }

    /// <summary>The tag column, for messages.</summary>
    public string? Column { get; private init; }

    public float L1 { get; private init; }

    public float L2 { get; private init; }

    public static LinearSettings Of(ILinearOptions options, ModelKind kind, LinearModel? earlier, string? column) =>
        new(kind, (float)(options.Margin ?? 2.5))
        {
            Map = TagMap.Of(options.Map),
            Function = options.FeatureFunction ?? earlier?.Function,
            Column = column,
            L1 = (float)(options.L1 ?? 0.1),
            L2 = (float)(options.L2 ?? 0.7),
        };

    /// <summary>[state]: by how much it is to win where it is right.</summary>
    /// <remarks>F1 gains from daring a span that is a little less likely than not, so spans are to win by more.</remarks>
    public float[] Margins(TagSet tags, int statesPerTag)
    {
        return [.. tags.Names.SelectMany(tag => Enumerable.Repeat(Margin * Share(tag), statesPerTag))];

        float Share(string tag) =>
            tags.Scheme == SpanScheme.None ? 1
            : SpanTag.Parse(tag) is { Role: not 'O' } ? 1.6f
            : 0.6f;
    }
}
