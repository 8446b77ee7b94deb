namespace Hmm.Models.Networks;

/// <summary>A pretrained encoder as a model, so that a server can store it for the jobs that train with it.</summary>
internal sealed class EncoderModel(INetwork network) : Model(new TagSet(["_"]), InputSchema.Plain)
{
    public const byte Number = 9;

    public override byte Family => Number;

    public override ModelKind Kind => ModelKind.Encoder;

    public override Vocabulary Words { get; } = new();

    public override INetwork Encoder => network;

    public override bool IsExtended => true;

    public override void Pack(Packer packer) => network.Pack(packer);

    public override Scorer CreateScorer() =>
        throw new HmmException("This model is a bare encoder, and gives no tags. Train an LSTM with it as `encoder`.");

    public override ParameterTables Tables() => new();

    protected override Transitions CreateTransitions() => Transitions.Free(Tags.Count);
}
