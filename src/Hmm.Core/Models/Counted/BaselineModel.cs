using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Numerics;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Models.Counted;

/// <summary>Gives each word its most frequent tag, and an unknown word that of the words seen once.</summary>
internal sealed class BaselineModel : Model, ICounted
{
    private readonly Vocabulary words;
    private readonly SparseRows wordTags;
    private readonly double[] unknown;
    private readonly Transitions free;
    private readonly Transitions legal;

    private BaselineModel(Events events, InputSchema schema, ReadOnlyMemory<byte> packedCounts)
        : base(events.Tags, schema)
    {
        PackedCounts = packedCounts;
        words = events.Words;
        wordTags = events.WordTags();
        unknown = wordTags.With(cell => wordTags.Sum(cell.Row) == 1 ? 1 : 0).ColumnSums(Tags.Count);
        unknown = Distribution.Sum(unknown) > 0 ? unknown : wordTags.ColumnSums(Tags.Count);
        free = Transitions.Free(Tags.Count);
        legal = Tags.Legal(free);
    }

    public override ModelKind Kind => ModelKind.Baseline;

    public override bool IsGenerative => false;

    public override Vocabulary Words => words;

    public ReadOnlyMemory<byte> PackedCounts { get; }

    public Smoothing Smoothing => Smoothing.Default;

    /// <summary>The model is its counts, so it is made from them each time.</summary>
    public static BaselineModel From(ReadOnlyMemory<byte> packedCounts)
    {
        var counts = Counts.Unpack(new Unpacker(packedCounts));
        Unpacker.Require(counts.Tags.Count is > 0 and <= TagSet.Limit, "tags");
        return new BaselineModel(counts.ToEvents(), counts.Schema, packedCounts);
    }

    public override void Pack(Packer packer) => packer.Array(PackedCounts.Span);

    public override Scorer CreateScorer() => new FrequencyScorer(this);

    public override ParameterTables Tables()
    {
        double[] totals = wordTags.ColumnSums(Tags.Count);
        return new ParameterTables
        {
            Emissions = wordTags
                .Cells()
                .Select(cell => new EmissionRow(
                    Tags.Names[cell.Column],
                    words.Text(cell.Row),
                    cell.Value,
                    cell.Value / totals[cell.Column]
                )),
        };
    }

    private sealed class FrequencyScorer(BaselineModel model) : Scorer
    {
        private readonly SparseLattice lattice = new();
        private readonly double[] scores = new double[model.Tags.Count];

        public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
        {
            lattice.Reset(search == Search.Unmasked ? model.free : model.legal);
            for (int i = 0; i < sentence.Length; i++)
            {
                int word = model.words.Find(Spelling.Compose(sentence.Word(i)));
                model.unknown.CopyTo(scores, 0);
                if (word >= 0)
                {
                    Array.Clear(scores);
                    model.wordTags.AddTo(word, 1, scores);
                }

                Distribution.Normalise(scores);
                bool anyTag = search == Search.Widened || mask[i] is not null;
                foreach (ref double score in scores.AsSpan())
                {
                    score =
                        score > 0 ? Math.Log(score)
                        : anyTag ? Math.Log(Lexicon.Negligible)
                        : double.NegativeInfinity;
                }

                mask.Apply(i, scores, double.NegativeInfinity);
                lattice.Add(scores);
            }

            return lattice;
        }
    }
}
