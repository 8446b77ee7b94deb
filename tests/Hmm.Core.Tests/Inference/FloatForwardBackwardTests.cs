using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Inference;

/// <summary>Floats against the search in doubles, which other tests hold to brute force.</summary>
[Trait("Category", "Kernels")]
public class FloatForwardBackwardTests
{
    private const int Words = 30;

    [Theory]
    [InlineData(9)]
    [InlineData(17)]
    [InlineData(24)]
    [InlineData(34)]
    [InlineData(49)]
    [InlineData(67)]
    public void The_likelihood_and_every_count_are_those_of_doubles_however_small(int tags)
    {
        var problem = new Problem(tags);
        (problem.Emissions[3, 1], problem.Emissions[3, 2], problem.Steps[4][5]) = (0, 1e-50, -120);
        problem.Steps[5][4] = double.NegativeInfinity;
        Distribution.Scale(problem.Emissions[7], 1e-45);

        var (exact, floats) = (problem.InDoubles(), problem.InFloats());

        Fixtures.AssertClose(exact.Log.Value, floats.Log.Value, 1e-8);
        Assert.Equal(0, floats.Emitted[3, 1]);
        Assert.InRange(floats.Emitted[3, 2], 1e-60, 1e-40);
        Assert.All(
            exact.Emitted.All.ToArray().Zip(floats.Emitted.All.ToArray()).Concat(exact.Steps.Zip(floats.Steps)),
            pair => Assert.Equal(pair.First, pair.Second, 1e-5 * pair.First)
        );
    }

    [Theory]
    [InlineData("a word that nothing emits")]
    [InlineData("a word that only an unlikely step leads to")]
    [InlineData("a state that nothing reaches")]
    public void What_the_floor_would_change_is_left_to_doubles(string fault)
    {
        var problem = new Problem(tags: 12);
        if (fault.StartsWith("a word", StringComparison.Ordinal))
        {
            problem.Emissions[0].Clear();
            problem.Emissions[0, 2] = fault.EndsWith("emits", StringComparison.Ordinal) ? 0 : 1;
        }

        Array.ForEach(problem.Steps, row => row[2] = fault.Contains("nothing") ? double.NegativeInfinity : -40);

        Assert.Null(problem.InFloats().Log);
    }

    [Fact]
    public void Training_on_a_large_shard_ends_where_it_does_on_small_ones()
    {
        var corpus = Corpus.From(Fixtures.RandomSentences(new Random(1), 8000, "A"));
        var options = new EmOptions
        {
            States = 10,
            Plain = true,
            Iterations = 4,
            Tolerance = 0,
        };

        var (floats, doubles) = (
            Fixtures.Watch(corpus, options),
            Fixtures.Watch(corpus, options with { ShardSize = 5000 })
        );

        double error = Math.Abs((floats.Rounds[^1].LogLikelihood.Value / doubles.Rounds[^1].LogLikelihood.Value) - 1);
        Assert.InRange(error, 1e-14, 1e-7);
    }

    private sealed record Expected(double? Log, Matrix Emitted, double[] Steps);

    private sealed class Problem
    {
        private readonly List<Slice> sentences = [];
        private readonly int[] tokens;

        public Problem(int tags)
        {
            var random = new Random(tags);
            Steps =
            [
                .. Enumerable.Range(0, tags + 1).Select(_ => Draw(tags + 1).Select(x => 1 + Math.Log(x)).ToArray()),
            ];
            Emissions = new Matrix(Words, tags);
            Enumerable.Range(0, Words).ToList().ForEach(word => Draw(tags).CopyTo(Emissions[word]));
            while (sentences.Count < 101)
            {
                sentences.Add(new Slice(sentences.LastOrDefault().End, random.Next(1, 25)));
            }

            // The last word is frequent enough to have several rows.
            tokens =
            [
                .. Enumerable.Range(0, sentences[^1].End).Select(_ => Math.Min(Words - 1, random.Next(2 * Words))),
            ];

            double[] Draw(int count) =>
                [.. Enumerable.Range(0, count).Select(_ => Math.Pow(0.05 + random.NextDouble(), 3))];
        }

        public double[][] Steps { get; }

        public Matrix Emissions { get; }

        private int Tags => Emissions.Columns;

        private DenseTransitions Transitions => new Transitions(Tags, from => Steps[from]).Dense;

        public Expected InDoubles()
        {
            var (emitted, counts) = (new Matrix(Words, Tags), new DenseTransitionCounts(Tags));
            var weights = new TokenWeights(Emissions, emitted, tokens);
            double log = DenseForwardBackward
                .Group(sentences)
                .Sum(group => new DenseForwardBackward().Run(Transitions, weights, group.Span, counts));
            return new Expected(log, emitted, counts.ToTable(Transitions).All.ToArray());
        }

        public Expected InFloats()
        {
            var packed = PackedSentences.Of(sentences, tokens, [.. Enumerable.Range(0, Words)]);
            var (rows, counts) = (new Matrix(packed.Words.Length, Tags), new DenseTransitionCounts(Tags));
            double? log = new FloatForwardBackward(Tags).Run(Transitions, Emissions, packed, rows, counts, default);
            var emitted = new Matrix(Words, Tags);
            Rows.Scatter(rows, packed.Words, emitted);
            return new Expected(log, emitted, counts.ToTable(Transitions).All.ToArray());
        }
    }
}
