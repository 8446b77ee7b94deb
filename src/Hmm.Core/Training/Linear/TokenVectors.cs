using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>The vectors of a shard's tokens.</summary>
internal sealed class TokenVectors(WordVectors vectors)
{
    private readonly Dictionary<int, int> numbers = [];
    private readonly List<int> rows = [-1]; // [number]
    private readonly List<(int Before, int Own, int After)> windows = []; // [token]: numbers from 1; 0 is a boundary

    public long Bytes => (28L * numbers.Count) + (12L * windows.Count);

    /// <summary>Adds the sentence that a reader has just read.</summary>
    public void AddSentence(FeatureReader reader, int length)
    {
        int[] own = [0, .. Enumerable.Range(0, length).Select(i => Number(reader.Types.VectorRow(reader.Type(i)))), 0];
        for (int i = 1; i + 1 < own.Length; i++)
        {
            windows.Add((own[i - 1], own[i], own[i + 1]));
        }
    }

    private int Number(int row)
    {
        rows.AddRange(numbers.TryAdd(row, rows.Count) ? [row] : []);
        return numbers[row];
    }

    private VectorWeights NewWeights(WeightLists lists) => new(vectors, lists.Layout, lists.VectorRows);

    /// <summary>Backpropagation through them. Each is multiplied once, however many tokens have it.</summary>
    internal sealed class Layer
    {
        private readonly TokenVectors tokens;
        private readonly WeightLists lists;
        private readonly float[] weights;
        private readonly int stride;
        private readonly float[] scores; // [number, side, state]
        private readonly float[] errors;
        private readonly bool[] isScored; // [number]
        private readonly List<int> scored = [];
        private VectorWeights? table;

        public Layer(TokenVectors tokens, WeightLists lists, float[] weights, Scratch scratch)
        {
            (this.tokens, this.lists, this.weights) = (tokens, lists, weights);
            (stride, isScored) = (WindowRows.Sides * lists.Layout.Width, new bool[tokens.rows.Count]);
            (scores, errors) = scratch.Zeros((long)isScored.Length * stride);
            isScored[0] = true;
        }

        public void Score(int token, Span<float> sums)
        {
            var (before, own, after) = tokens.windows[token];
            foreach (int number in (ReadOnlySpan<int>)[before, own, after])
            {
                if (!isScored[number])
                {
                    table ??= tokens.NewWeights(lists).From(weights);
                    table.Score(tokens.rows[number], scores.AsSpan(number * stride, stride));
                    scored.Add(number);
                    isScored[number] = true;
                }
            }

            WholeRows.Gather(Places(token, stackalloc int[3]), scores, sums);
        }

        public void Accumulate(int token, ReadOnlySpan<float> own) =>
            WholeRows.Scatter(Places(token, stackalloc int[3]), own, errors);

        /// <summary>The gradient since the last call. The weights may then change before the next token.</summary>
        public RealWeights TakeGradient()
        {
            var gradient = tokens.NewWeights(lists);
            foreach (int number in scored)
            {
                if (errors.AsSpan(number * stride, stride) is var own && own.ContainsAnyExcept(0f))
                {
                    gradient.Accumulate(tokens.rows[number], own);
                    own.Clear();
                }

                scores.AsSpan(number * stride, stride).Clear();
                isScored[number] = false;
            }

            scored.Clear();
            table = null;
            return gradient.Weights;
        }

        private Span<int> Places(int token, Span<int> places)
        {
            var (before, own, after) = tokens.windows[token];
            places[0] = before * stride;
            places[1] = (own * stride) + lists.Layout.Width;
            places[2] = (after * stride) + (2 * lists.Layout.Width);
            return places;
        }
    }
}
