using System.Numerics.Tensors;

namespace Hmm.Models.Networks;

/// <summary>An imported token classifier. It scores each word's tags, and leaves every transition free.</summary>
internal sealed class ClassifierModel(TagSet tags, INetwork network) : Model(tags, InputSchema.Plain)
{
    public const byte Number = 7;

    /// <summary>What treebanks split off their words.</summary>
    private static readonly Vocabulary Clitics = Vocabulary.Of(["'s", "n't", "'re", "'ll", "'ve", "'m", "'d", "l'"]);

    public override byte Family => Number;

    public override ModelKind Kind => ModelKind.Network;

    /// <summary>An export does not say what it was trained on.</summary>
    public override Vocabulary Words { get; } = new();

    public override Vocabulary Conventions => Tags.Scheme == SpanScheme.None ? Clitics : WordConventions.SpanWords;

    public override bool ReadsAnySpelling => true;

    public override bool IsExtended => true;

    /// <param name="scheme">How its labels mark spans. Labels alone cannot tell IOB1 from BIO.</param>
    public static ClassifierModel Import(string folder, SpanScheme? scheme)
    {
        var (network, labels) = NetworkRuntime.Installed.OpenClassifier(folder);
        var found = SpanCoding.Recognise(labels, []);
        bool fits = scheme is null or SpanScheme.None || (scheme == SpanScheme.Iob1 ? SpanScheme.Bio : scheme) == found;
        OptionException.ThrowIf(!fits, $"The labels {Quoting.Some(labels)} are not of that `scheme`. Leave it out.");
        return new ClassifierModel(new TagSet(labels, scheme ?? found), network);
    }

    public static ClassifierModel Unpack(Unpacker unpacker, TagSet tags)
    {
        var network = NetworkRuntime.Installed.Unpack(unpacker);
        Unpacker.Require(network.Width == tags.Count, "tags");
        return new ClassifierModel(tags, network);
    }

    public override void Pack(Packer packer) => network.Pack(packer);

    public override Scorer CreateScorer() => new LogitScorer(network.CreateReader(), Tags.Count);

    public override ParameterTables Tables() => new();

    protected override Transitions CreateTransitions() => Transitions.Free(Tags.Count);

    /// <summary>A tag's score is the log of its share in the softmax of the word's logits.</summary>
    private sealed class LogitScorer(INetworkReader reader, int tags) : DenseScorer
    {
        private readonly double[] shares = new double[tags];
        private float[] logits = [];

        protected override void Fill(in Minibatch batch, DenseLattice lattice)
        {
            Buffers.Grow(ref logits, (long)batch.Tokens * tags);
            reader.Read(batch, logits);
            for (int i = 0; i < batch.Tokens; i++)
            {
                var scores = lattice[i];
                TensorPrimitives.ConvertTruncating<float, double>(logits.AsSpan(i * tags, tags), scores);
                TensorPrimitives.Subtract(scores, TensorPrimitives.Max<double>(scores), scores);
                TensorPrimitives.Exp<double>(scores, shares);
                TensorPrimitives.Subtract(scores, Math.Log(Distribution.Sum(shares)), scores);
            }
        }
    }
}
