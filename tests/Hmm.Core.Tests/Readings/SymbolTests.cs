using System.Text.Json;
using Hmm.Core.Tests.Formats;
using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Primitives;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Readings;

/// <summary>Small alphabets, missing symbols, and sequences that are searched a window at a time.</summary>
public sealed class SymbolTests
{
    [Theory]
    [InlineData(2, 0.95)]
    [InlineData(3, 0.99)]
    [InlineData(4, 0.9)]
    [InlineData(5, 0.97)]
    public void EM_finds_sticky_states_with_no_flag(int states, double stay)
    {
        var truth = Sticky(states, stay);
        var sequences = truth.Sample(states, 1000).Take(12).ToList();
        var corpus = Corpus.From(sequences);
        var learnt = Tagger.Learn(corpus, new EmOptions { States = states });

        Assert.InRange(learnt.Evaluate(corpus).OneToOne.Value, truth.Evaluate(corpus).Score - 0.02, 1);
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(1)]
    public void Windows_give_the_paths_and_counts_of_the_whole(double stay)
    {
        const int Tags = 3;
        const int Length = 700;
        var random = new Random(1);
        double Step(int from, int to) => to == from || from == Tags || to == Tags ? 0.3 + (0.1 * to) : 1 - stay;
        double[] Row(int from) => [.. Enumerable.Range(0, Tags + 1).Select(to => Math.Log(Step(from, to)))];
        var lattice = new DenseLattice();
        lattice.Reset(new Transitions(Tags, Row), Length);
        foreach (ref double score in lattice.Table.All)
        {
            score = -random.NextDouble();
        }

        var (transitions, path, best) = (lattice.Transitions.Dense, new int[Length], new double[1]);
        var (marginals, steps) = (new double[Length * Tags], new TransitionTally(new Matrix(Tags + 1, Tags + 1)));
        lattice.Viterbi(path, best);
        double total = lattice.ForwardBackward(0, marginals, steps);
        SentenceWindow[] windows = [.. SentenceWindow.Cut(new Slice(0, Length), 9)];
        var (weigher, counts) = (new Weigher(lattice), new DenseTransitionCounts(Tags));
        var viterbi = new WindowedViterbi(transitions, windows, weigher.Scores);

        AssertClose(best[0], viterbi.Search());
        Assert.Equal(path, windows.SelectMany((window, number) => Piece(number, window.Tokens.Length)));
        AssertClose(total, new WindowedForwardBackward(transitions, [.. windows]).Run(new(), weigher, counts, default));
        Assert.All(marginals, (marginal, i) => AssertClose(marginal, weigher.Posteriors[i / Tags, i % Tags]));
        var table = counts.ToTable(transitions);
        Assert.All(steps.Table.Cells(), cell => AssertClose(cell.Value, table[cell.Row, cell.Column], 1e-7));

        int[] Piece(int window, int length)
        {
            int[] piece = new int[length];
            viterbi.Path(window, piece);
            return piece;
        }
    }

    [Theory]
    [InlineData(null, Decoding.Viterbi)]
    [InlineData(null, Decoding.Posterior)]
    [InlineData(ModelKind.Trigram, Decoding.Viterbi)]
    public void A_record_of_over_a_million_letters_is_tagged_in_segments(ModelKind? counted, Decoding decoder)
    {
        var truth = Sticky(2, 0.99);
        var tagged = Corpus.From([.. truth.Sample(1, 999).Take(9)]);
        var model = counted is null ? truth : Tagger.Train(tagged, new TrainOptions { Kind = counted });
        string gap = new string('N', 50) + new string('A', 50);
        string fasta = $">chr1 a title\n{new string('a', 700_000)}\n{gap}{new string('C', 400_000)}\n";

        Assert.Equal(
            "chr1\t0\t700100\tT0\nchr1\t700100\t1100100\tT1\n",
            model.Tagged(Files.Of(fasta), options: new TagOptions { Decoder = decoder })
        );
    }

    [Fact]
    public void Letters_train_as_the_same_tokens_do()
    {
        var sequences = Sticky(2, 0.95).Sample(1, 2500).Take(3).Select(one => one with { Tags = null }).ToList();
        string fasta = string.Concat(sequences.Select(one => $">x\n{string.Concat(one.Tokens)}NNN\n"));
        string lines = string.Concat(sequences.Select(one => $"{string.Join(' ', one.Tokens)} N N N\n"));
        var options = new EmOptions { States = 2, ShardSize = 1000 };
        var tokens = Files.Of(lines, new() { Format = "lines", Missing = "N" });
        var model = Tagger.Learn(Files.Of(fasta), options);

        Assert.Equal(model.Bytes(), Tagger.Learn(tokens, options).Bytes());
        Assert.False(model.ToJson().GetProperty("emissions").GetProperty("S0").TryGetProperty("N", out _));
    }

    [Fact]
    public void A_missing_symbol_is_summed_over_and_never_counted()
    {
        var corpus = Files.Of("x/A ?/A y/B\nx/A x/B ?/B\n", new() { Format = "slash", Missing = "?" });
        var model = Tagger.Train(corpus, new TrainOptions { Kind = ModelKind.Bigram, AddK = 0 }).Reloaded();

        AssertClose(1, model.ToJson().At("emissions", "A", "x"));
        Assert.All([model, FromJson(model.ToJson().GetRawText())], one =>
            AssertClose(Probability(one, "x x y") + Probability(one, "x y y"), Probability(one, "x ? y"))
        );

        static double Probability(Tagger tagger, string words) => Math.Exp(tagger.Score(Parse(words)));
    }

    /// <summary>Each state favours a letter of its own.</summary>
    private static Tagger Sticky(int states, double stay)
    {
        int[] all = [.. Enumerable.Range(0, states)];
        Dictionary<string, T> Each<T>(Func<int, T> value) => all.ToDictionary(state => $"T{state}", value);
        var json = new
        {
            start = Each(_ => 1.0 / states),
            transitions = Each(from => Each(to => to == from ? stay : (1 - stay) / (states - 1))),
            emissions = Each(state => "ACGTRY".ToDictionary(c => $"{c}", c => c == "ACGTRY"[state] ? 0.5 : 0.1)),
        };
        return FromJson(JsonSerializer.Serialize(json));
    }

    private sealed class Weigher(DenseLattice lattice) : ITokenWeigher
    {
        public Matrix Posteriors { get; } = new(lattice.Length, lattice.Transitions.Tags);

        public Matrix Scores(Slice window) => Copy(window, score => score);

        public TokenWeights Weigh(ReadOnlySpan<Slice> sentences) =>
            new(Copy(new Slice(0, lattice.Length), Math.Exp), Posteriors, [.. Enumerable.Range(0, lattice.Length)]);

        public void Take(ReadOnlySpan<Slice> sentences) { }

        private Matrix Copy(Slice rows, Func<double, double> change)
        {
            var copy = new Matrix(rows.Length, Posteriors.Columns);
            for (int row = 0; row < rows.Length; row++)
            {
                lattice[rows.Start + row].ToArray().Select(change).ToArray().CopyTo(copy[row]);
            }

            return copy;
        }
    }
}
