namespace Hmm.Models.Recurrent;

/// <summary>A bidirectional LSTM under a CRF layer.</summary>
/// <param name="weights">They are already rounded as the file has them.</param>
/// <param name="scale">
/// What every score is multiplied by: one over a temperature. It calibrates the marginals, and moves no best path.
/// </param>
internal sealed class LstmModel(LstmDesign design, LstmWeights weights, double scale)
    : Model(design.Tags, design.Schema)
{
    public const byte Number = 8;

    public LstmDesign Design => design;

    public LstmWeights Weights => weights;

    public double Scale => scale;

    public override byte Family => Number;

    public override ModelKind Kind => ModelKind.Lstm;

    public override Vocabulary Words => design.Words;

    public override WordVectors? Vectors => design.Vectors;

    public override INetwork? Encoder => design.Encoder;

    public override bool IsExtended => true;

    public override (string Heading, string Separator) Typical => ("strongest transitions", "  ");

    public static LstmModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        var design = LstmDesign.Unpack(unpacker, tags, schema) with
        {
            Vectors = unpacker.Optional(WordVectors.Unpack),
            Encoder = unpacker.Optional(network => NetworkRuntime.Installed.Unpack(network)),
        };
        double scale = unpacker.Value<double>();
        Unpacker.Require(scale is > 0 and < 100, "scale");
        return new LstmModel(design, LstmWeights.UnpackHalves(unpacker, design), scale);
    }

    public override void Pack(Packer packer)
    {
        design.Pack(packer);
        packer.Optional(Vectors);
        packer.Optional(Encoder);
        packer.Value(scale);
        weights.PackHalves(packer);
    }

    public override Scorer CreateScorer() => new LstmScorer(design, weights, scale);

    /// <summary>Only the CRF layer's weights mean anything one at a time.</summary>
    public override ParameterTables Tables() =>
        new()
        {
            Weights =
                from previous in Enumerable.Range(0, Tags.Count + 1)
                from tag in Tags.All
                let feature = $"previous={Tags.NameOrBoundary(previous) ?? "⟨start⟩"}"
                select new WeightRow(feature, Tags.Names[tag], Transitions.Row(previous)[tag]),
        };

    protected override Transitions CreateTransitions() => weights.Moves(scale);
}
