using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Numerics;
using Hmm.Storage;
using Hmm.Text;

namespace Hmm.Models.Tabular;

/// <summary>
/// A first-order HMM as two full tables: one written by hand, or learnt by Baum-Welch. It is never pruned.
/// </summary>
/// <param name="tags">The states.</param>
/// <param name="schema">What it remembers of its input.</param>
/// <param name="steps">[from, to], with the start as the last row and the stop as the last column.</param>
/// <param name="hasStop">Whether the last column is used.</param>
/// <param name="words">The words, and any classes of <see cref="WordFolding"/>.</param>
/// <param name="emissions">[word, state]: P(word | state).</param>
internal sealed class TabularModel(
    TagSet tags,
    InputSchema schema,
    Matrix steps,
    bool hasStop,
    Vocabulary words,
    Matrix emissions
) : HiddenMarkovModel(tags, schema)
{
    private DenseTransitions? scores;
    private DenseTransitions? legalScores;

    public override ModelKind Kind => ModelKind.Bigram;

    public override bool HasStop => hasStop;

    public override Vocabulary Words => words;

    public Matrix Steps => steps;

    public Matrix Emitted => emissions;

    /// <summary>[from, to]: how often Baum-Welch expected each step, if it made the model.</summary>
    public Matrix? StepCounts { get; init; }

    /// <summary>
    /// [word, state]: the expected counts of at least <see cref="ParameterTables.LeastExpectedCount"/>.
    /// </summary>
    public SparseRows? WordCounts { get; init; }

    public DenseTransitions Scores => scores ??= new DenseTransitions(new Transitions(Tags.Count, LogsAfter));

    public DenseTransitions LegalScores =>
        legalScores ??= Tags.Scheme == SpanScheme.None ? Scores : new DenseTransitions(Tags.Legal(Scores.Scores));

    public static TabularModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        int states = tags.Count;
        var steps = Matrix.UnpackAmounts(unpacker, states + 1, states + 1);
        bool hasStop = unpacker.Flag();
        var words = Vocabulary.Unpack(unpacker);
        return new TabularModel(
            tags,
            schema,
            steps,
            hasStop,
            words,
            Matrix.UnpackAmounts(unpacker, words.Count, states)
        )
        {
            StepCounts = unpacker.Flag() ? Matrix.UnpackAmounts(unpacker, states + 1, states + 1) : null,
            WordCounts = unpacker.Flag() ? SparseRows.Unpack(unpacker, words.Count, states) : null,
        };
    }

    public override void Pack(Packer packer)
    {
        steps.Pack(packer);
        packer.Flag(hasStop);
        words.Pack(packer);
        emissions.Pack(packer);
        packer.Optional(StepCounts);
        packer.Optional(WordCounts);
    }

    public override Scorer CreateScorer() => new TableScorer(this);

    public override double[] After(int previous) => [.. steps[previous]];

    public override IEnumerable<(int Word, double Probability)> Emissions(int tag) =>
        Enumerable.Range(0, words.Count).Select(word => (word, emissions[word, tag])).Where(entry => entry.Item2 > 0);

    public override ParameterTables Tables() =>
        new()
        {
            Transitions = steps
                .Cells()
                .Select(cell => new TransitionRow(
                    1,
                    null,
                    Tags.NameOrBoundary(cell.Row),
                    Tags.NameOrBoundary(cell.Column),
                    StepCounts?[cell.Row, cell.Column],
                    cell.Value
                )),
            Emissions = (WordCounts?.Cells() ?? emissions.Cells()).Select(cell => new EmissionRow(
                Tags.Names[cell.Column],
                ClassEntry.Show(words[cell.Row]),
                WordCounts is null ? null : cell.Value,
                emissions[cell.Row, cell.Column]
            )),
        };

    private double[] LogsAfter(int previous)
    {
        double[] logs = Distribution.ToLogs([.. steps[previous]]);
        logs[^1] = hasStop ? logs[^1] : 0;
        return logs;
    }

    private sealed class TableScorer : Scorer
    {
        private readonly TabularModel model;
        private readonly DenseLattice lattice = new();
        private readonly WordFolding folding = new();
        private readonly WordCache<double> cache;

        public TableScorer(TabularModel model)
        {
            this.model = model;
            cache = new WordCache<double>(Describe);
        }

        public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
        {
            var words = cache.Find(sentence);
            lattice.Reset(search == Search.Unmasked ? model.Scores : model.LegalScores, sentence.Length);
            for (int i = 0; i < sentence.Length; i++)
            {
                cache.Items.AsSpan(words[i].Start, words[i].Length).CopyTo(lattice[i]);
                mask.Apply(i, lattice[i], double.NegativeInfinity);
            }

            return lattice;
        }

        private ReadOnlySpan<double> Describe(ReadOnlySpan<byte> word) =>
            Distribution.ToLogs(
                folding.Find(model.Words, word) is >= 0 and int row
                    ? [.. model.Emitted[row]]
                    : new double[model.Tags.Count]
            );
    }
}
