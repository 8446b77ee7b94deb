using Hmm.Features;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>The vectors of a shard's tokens.</summary>
/// <param name="weightRows">The number in the layout of each of their features.</param>
internal sealed class TokenVectors(WordVectors vectors, int[] weightRows)
{
    private readonly Dictionary<int, int> numbers = [];
    private readonly List<(int Before, int Own, int After)> windows = []; // [token]: numbers from 1; 0 is a boundary

    public long Bytes => (24L * numbers.Count) + (12L * windows.Count);

    /// <summary>Adds the sentence that a reader has just read.</summary>
    public void AddSentence(FeatureReader reader, int length)
    {
        int[] own = [0, .. Enumerable.Range(0, length).Select(i => Number(reader.Types.VectorRow(reader.Type(i)))), 0];
        for (int i = 1; i + 1 < own.Length; i++)
        {
            windows.Add((own[i - 1], own[i], own[i + 1]));
        }
    }

    private int Number(int row) => numbers.TryAdd(row, numbers.Count + 1) ? numbers.Count : numbers[row];

    private VectorWeights NewWeights(WeightLayout layout) => new(vectors, layout, weightRows);

    /// <summary>Backpropagation through them. Each is multiplied once, however many tokens have it.</summary>
    internal sealed class Layer
    {
        private readonly TokenVectors tokens;
        private readonly WeightLayout layout;
        private readonly int stride;
        private readonly float[] scores; // [number, side, tag]
        private readonly float[] errors;

        public Layer(TokenVectors tokens, WeightLayout layout, float[] weights, Backpropagation.Scratch scratch)
        {
            (this.tokens, this.layout, stride) = (tokens, layout, WindowRows.Sides * layout.Width);
            (scores, errors) = scratch.Zeros((tokens.numbers.Count + 1L) * stride);
            var table = tokens.NewWeights(layout).From(weights);
            foreach (var (row, number) in tokens.numbers)
            {
                table.Score(row, scores.AsSpan(number * stride, stride));
            }
        }

        public void Score(int token, Span<float> sums) =>
            WholeRows.Gather(Places(token, stackalloc int[3]), scores, sums);

        public void Accumulate(int token, ReadOnlySpan<float> own) =>
            WholeRows.Scatter(Places(token, stackalloc int[3]), own, errors);

        public void AddTo(float[] gradient)
        {
            var table = tokens.NewWeights(layout);
            foreach (var (row, number) in tokens.numbers)
            {
                if (errors.AsSpan(number * stride, stride) is var own && own.ContainsAnyExcept(0f))
                {
                    table.Accumulate(row, own);
                }
            }

            table.Weights.AddTo(gradient);
        }

        private Span<int> Places(int token, Span<int> places)
        {
            var (before, own, after) = tokens.windows[token];
            places[0] = before * stride;
            places[1] = (own * stride) + layout.Width;
            places[2] = (after * stride) + (2 * layout.Width);
            return places;
        }
    }
}
