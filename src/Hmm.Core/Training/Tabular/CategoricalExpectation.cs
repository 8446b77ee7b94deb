using System.Numerics.Tensors;
using Hmm.Models.Tabular;
using Hmm.Training.BaumWelch;
using Hmm.Training.Words;

namespace Hmm.Training.Tabular;

/// <summary>The E-step of categorical emissions. A word's tokens share a row of weights and of posteriors.</summary>
internal sealed class CategoricalExpectation(TabularModel model) : DenseExpectation(model)
{
    private const int LargeShard = 1_000_000;

    /// <summary>In place of a word, for the row of a token that was not observed.</summary>
    private const int Missing = -2;

    /// <summary>With fewer tokens, a shard takes no time to speak of in doubles.</summary>
    private const int TokensWorthFloats = 20_000;

    /// <summary>Scratch memory as large as a table, which lasts as long as the run's states.</summary>
    private static readonly ConditionalWeakTable<TagSet, Pool<FloatForwardBackward>> Scratch = [];

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        (shard.Tokens >= TokensWorthFloats && States > Matrix.Block ? MapInFloats(shard, cancellation) : null)
        ?? base.Map(shard, cancellation);

    protected override Statistics ReadEmissions(Unpacker unpacker) =>
        CategoricalCounts.Unpack(unpacker, model.Words.Count);

    protected override EmissionPass Begin(Shard shard)
    {
        var layout = LayoutOf(shard);
        var (weights, weightRows) = layout.IsFree
            ? (model.Emissions.Probabilities, layout.Words)
            : (Weights(layout), null);
        var tokens = new TokenWeights(weights, new Matrix(layout.Words.Length, States), layout.Rows, 0, weightRows);
        return new Pass(tokens, shard.Words.Narrow, () => Counts(shard, layout, tokens.Posteriors));
    }

    /// <returns>Null for letters, held tags, gaps and very long sentences, and where floats lack the range.</returns>
    private DenseExpectedCounts? MapInFloats(Shard shard, CancellationToken cancellation)
    {
        if (LayoutOf(shard) is not { IsFree: true, Rows: [_, ..], HasLongSentence: false } layout)
        {
            return null;
        }

        var sentences = shard.Derive(
            () => PackedSentences.Of(shard.AllSentences, layout.Rows, layout.Words),
            made => made.Bytes
        );
        using var search = Scratch.GetValue(model.Tags, tags => new(() => new(tags.Count))).Borrow();
        var (emitted, counts) = (new Matrix(sentences.Words.Length, States), new DenseTransitionCounts(States));
        var table = model.Emissions.Probabilities;
        return search.Item.Run(Steps, table, sentences, emitted, counts, cancellation) is { } total
            ? new(counts.ToTable(Steps), Counts(shard, sentences.Words, emitted)) { LogLikelihood = total }
            : null;
    }

    private RowLayout LayoutOf(Shard shard) =>
        shard.Derive(() => Lay(shard) with { HasLongSentence = shard.AllSentences.Any(IsLong) }, made => made.Bytes);

    /// <summary>What was not observed was not emitted either.</summary>
    private CategoricalCounts Counts(Shard shard, RowLayout layout, Matrix posteriors)
    {
        for (int row = 0; row < layout.Words.Length && !layout.IsFree; row++)
        {
            posteriors[row][..(layout.Words[row] < 0 ? States : 0)].Clear();
        }

        int[] words = layout.IsFree ? layout.Words : Array.ConvertAll(layout.Words, word => Math.Max(0, word));
        return Counts(shard, words, posteriors);
    }

    private CategoricalCounts Counts(Shard shard, int[] words, Matrix posteriors)
    {
        // Storing a large shard's counts takes about as long as finding them, unless they are rounded.
        bool coarse = shard.Tokens >= LargeShard && LayoutOf(shard).Words.Length >= VocabularyCounts.ManyWords;
        return new CategoricalCounts(words, posteriors, model.Words.Count).Rounded(coarse);
    }

    /// <summary>
    /// Gives a row to each word of the model that the shard has, and one more for each tag it is held to.
    /// </summary>
    private RowLayout Lay(Shard shard)
    {
        int[] entries = new WordFolding().FindAll(model.Words, shard.Words.Values);
        if (shard.MissingWord >= 0)
        {
            entries[shard.MissingWord] = Missing;
        }

        if (!shard.Words.Narrow.IsEmpty)
        {
            return new RowLayout([], entries, Array.ConvertAll(entries, _ => -1));
        }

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

        return new RowLayout(rows, [.. found.Keys.Select(key => key.Word)], [.. found.Keys.Select(key => key.Tag)]);

        int Row(int word, int tag) =>
            found.TryGetValue((word, tag), out int row) ? row : found[(word, tag)] = found.Count;
    }

    private Matrix Weights(RowLayout layout)
    {
        var weights = new Matrix(layout.Words.Length, States);
        for (int row = 0; row < weights.Rows; row++)
        {
            var (word, tag) = (layout.Words[row], layout.Tags[row]);
            if (word == Missing)
            {
                (tag >= 0 ? weights[row].Slice(tag, 1) : weights[row]).Fill(1);
            }
            else if (word >= 0 && tag >= 0)
            {
                weights[row, tag] = model.Emissions.Probabilities[word, tag];
            }
            else if (word >= 0)
            {
                model.Emissions.Probabilities[word].CopyTo(weights[row]);
            }
        }

        return weights;
    }

    /// <param name="Rows">Each token's row; none for letters, whose ids are their rows.</param>
    /// <param name="Words">Each row's word in the model, or -1 if the model cannot emit it.</param>
    /// <param name="Tags">The tag that each row is held to, or -1.</param>
    private sealed record RowLayout(int[] Rows, int[] Words, int[] Tags)
    {
        /// <summary>Whether every row is one of the model's own, so that none has to be made.</summary>
        public bool IsFree { get; } = Words.All(word => word >= 0) && !Tags.AsSpan().ContainsAnyExcept(-1);

        public bool HasLongSentence { get; init; }

        public long Bytes => (4L * Rows.Length) + (8L * Words.Length);
    }

    private sealed class Pass(TokenWeights tokens, ReadOnlyMemory<byte> letters, Func<Statistics> finish) : EmissionPass
    {
        private int[] rows = [];

        public override TokenWeights Weigh(ReadOnlySpan<Slice> sentences)
        {
            if (letters.IsEmpty)
            {
                return tokens;
            }

            for (int s = 0, first = 0; s < sentences.Length; first += sentences[s++].Length)
            {
                Buffers.Grow(ref rows, (long)first + sentences[s].Length);
                var own = letters.Span.Slice(sentences[s].Start, sentences[s].Length);
                TensorPrimitives.ConvertTruncating(own, rows.AsSpan(first));
            }

            return tokens with { Rows = rows, IsLocal = true };
        }

        public override Statistics Finish() => finish();
    }
}
