namespace Hmm.Models.Counted;

/// <summary>Gives each word its most frequent tag, and an unknown word that of the words seen once.</summary>
internal sealed class BaselineModel : Model, ICounted
{
    public const byte Number = 0;

    private readonly Vocabulary words;
    private readonly SparseRows wordTags;
    private readonly double[] unknown;

    private BaselineModel(Events events, InputSchema schema, ReadOnlyMemory<byte> packedCounts)
        : base(events.Tags, schema)
    {
        PackedCounts = packedCounts;
        words = events.Words;
        wordTags = events.WordTags();
        unknown = wordTags.With(cell => wordTags.Sum(cell.Row) == 1 ? 1 : 0).ColumnSums(Tags.Count);
        unknown = Distribution.Sum(unknown) > 0 ? unknown : wordTags.ColumnSums(Tags.Count);
    }

    public override ModelKind Kind => ModelKind.Baseline;

    public override byte Family => Number;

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

    public override double[] MovesFrom(int previous) =>
        throw new HmmException(
            "A baseline model tags each word by itself, so it has no transitions. Use any other kind."
        );

    protected override Transitions CreateTransitions() => Transitions.Free(Tags.Count);

    private sealed class FrequencyScorer(BaselineModel model) : SparseScorer
    {
        private readonly double[] shares = new double[model.Tags.Count];
        private readonly double[] unlisted = [.. Enumerable.Repeat(Math.Log(Lexicon.Negligible), model.Tags.Count)];

        protected override void Fill(in Minibatch batch, SparseLattice lattice, in Pruning pruning)
        {
            var tokens = batch.Whole;
            lattice.Unlisted = unlisted;
            for (int i = 0; i < tokens.Length; i++)
            {
                model.unknown.CopyTo(shares, 0);
                if (model.words.Find(Spelling.Compose(tokens.Word(i))) is >= 0 and int word)
                {
                    Array.Clear(shares);
                    model.wordTags.AddTo(word, 1, shares);
                }

                Distribution.Normalise(shares);
                lattice.Add(Distribution.ToLogs(shares));
            }
        }
    }
}
