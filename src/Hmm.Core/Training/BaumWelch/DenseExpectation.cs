using System.Numerics.Tensors;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models.Tabular;
using Hmm.Numerics;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>The E-step of a <see cref="TabularModel"/>, on the vector kernels.</summary>
internal sealed class DenseExpectation(TabularModel model) : Expectation(model)
{
    private const int LargeShard = 1_000_000;

    private static readonly Pool<ForwardBackward> Kernels = new(() => new ForwardBackward());

    private int States => model.Tags.Count;

    public override Statistics ReadStatistics(Unpacker unpacker) => DenseCounts.Unpack(unpacker, model.Words.Count);

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var layout = shard.Derive(() => Lay(shard), made => made.Bytes);
        var (weights, weightRows) = layout.IsFree ? (model.Emitted, layout.Words) : (Weights(layout), null);
        var posteriors = new Matrix(layout.Words.Length, States);
        var steps = new StepCounts(States);
        using var forwardBackward = Kernels.Borrow();
        double total = 0;
        foreach (var group in layout.Groups)
        {
            cancellation.ThrowIfCancellationRequested();
            total += forwardBackward.Item.Run(
                model.LegalScores,
                weights,
                layout.Rows,
                group.Span,
                posteriors,
                steps,
                weightRows
            );
        }

        // Storing a large shard's counts takes about as long as finding them, unless they are rounded.
        bool coarse = shard.Tokens >= LargeShard && posteriors.Rows >= Survey.ManyWords;
        if (coarse)
        {
            CoarseCounts.Round(posteriors);
        }

        return double.IsFinite(total)
            ? new DenseCounts(steps.ToTable(model.LegalScores), layout.Words, posteriors, model.Words.Count)
            {
                LogLikelihood = total,
                IsCoarse = coarse,
            }
            : MapInLogs(shard, layout, Weights(layout), cancellation);
    }

    /// <summary>
    /// Gives a row to each word of the model that the shard has, and one more for each tag it is held to.
    /// </summary>
    private RowLayout Lay(Shard shard)
    {
        int[] entries = new WordFolding().FindAll(model.Words, shard.Words.Values);
        int[] kept = KeptTags(shard);
        Dictionary<(int Word, int Tag), int> found = [];
        int[] freeRows = [.. Enumerable.Repeat(-1, entries.Length)];
        int[] rows = new int[shard.Tokens];
        for (int i = 0; i < rows.Length; i++)
        {
            var (word, tag) = (shard.Words.Ids[i], shard.Tags.Ids[i]);
            rows[i] =
                tag >= 0 ? Row(entries[word], kept[tag])
                : freeRows[word] >= 0 ? freeRows[word]
                : freeRows[word] = Row(entries[word], -1);
        }

        var sentences = Enumerable.Range(0, shard.Sentences).Select(shard.Sentence);
        return new RowLayout(
            rows,
            [.. found.Keys.Select(key => key.Word)],
            [.. found.Keys.Select(key => key.Tag)],
            ForwardBackward.Group(sentences)
        );

        int Row(int word, int tag) =>
            found.TryGetValue((word, tag), out int row) ? row : found[(word, tag)] = found.Count;
    }

    private Matrix Weights(RowLayout layout)
    {
        var weights = new Matrix(layout.Words.Length, States);
        for (int row = 0; row < weights.Rows; row++)
        {
            var (word, tag) = (layout.Words[row], layout.Tags[row]);
            if (word >= 0 && tag >= 0)
            {
                weights[row, tag] = model.Emitted[word, tag];
            }
            else if (word >= 0)
            {
                model.Emitted[word].CopyTo(weights[row]);
            }
        }

        return weights;
    }

    /// <summary>
    /// The slow way, for a shard with a sentence that scaled probabilities cannot hold, or that has no path.
    /// </summary>
    private DenseCounts MapInLogs(Shard shard, RowLayout layout, Matrix weights, CancellationToken cancellation)
    {
        var lattice = new DenseLattice();
        var steps = new StepTable(new Matrix(States + 1, States + 1));
        var posteriors = new Matrix(weights.Rows, States);
        double[] marginals = [];
        double total = 0;
        foreach (var sentence in Enumerable.Range(0, shard.Sentences).Select(shard.Sentence))
        {
            cancellation.ThrowIfCancellationRequested();
            var rows = layout.Rows.AsSpan(sentence.Start, sentence.Length);
            Fill(model.LegalScores, rows);
            if (double.IsNegativeInfinity(lattice.Viterbi(new int[rows.Length])))
            {
                // Kept tags may break their own span scheme, as real corpora do.
                Fill(model.Scores, rows);
            }

            Buffers.Grow(ref marginals, (long)rows.Length * States);
            var trellis = lattice.ToTrellis();
            total +=
                trellis.Sum(marginals.AsSpan(0, rows.Length * States), steps) is var log && double.IsFinite(log)
                    ? log
                    : throw Impossible(shard, sentence, trellis);
            for (int i = 0; i < rows.Length; i++)
            {
                TensorPrimitives.Add(posteriors[rows[i]], marginals.AsSpan(i * States, States), posteriors[rows[i]]);
            }
        }

        return new DenseCounts(steps.Counts, layout.Words, posteriors, model.Words.Count) { LogLikelihood = total };

        void Fill(DenseTransitions moves, ReadOnlySpan<int> rows)
        {
            lattice.Reset(moves, rows.Length);
            for (int i = 0; i < rows.Length; i++)
            {
                Distribution.ToLogs([.. weights[rows[i]]]).CopyTo(lattice[i]);
            }
        }
    }

    /// <param name="Rows">Each token's row.</param>
    /// <param name="Words">Each row's word in the model, or -1 if the model cannot emit it.</param>
    /// <param name="Tags">The tag that each row is held to, or -1.</param>
    /// <param name="Groups">The sentences, in groups that advance together.</param>
    private sealed record RowLayout(int[] Rows, int[] Words, int[] Tags, List<ReadOnlyMemory<Slice>> Groups)
    {
        /// <summary>Whether every row is one of the model's own, so that none has to be made.</summary>
        public bool IsFree { get; } = !Words.Contains(-1) && !Tags.AsSpan().ContainsAnyExcept(-1);

        public long Bytes => (4L * Rows.Length) + (8L * Words.Length) + (80L * Groups.Count);
    }

    private sealed record StepTable(Matrix Counts) : IStepCounter
    {
        public void Count(int before, int previous, int tag, double probability) =>
            Counts[previous, tag] += probability;
    }
}
