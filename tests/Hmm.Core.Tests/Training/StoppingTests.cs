using Hmm.Primitives;
using Hmm.Training;
using Hmm.Training.BaumWelch;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

/// <summary>When training stops, what it keeps, and the order in which it adds.</summary>
public class StoppingTests
{
    [Fact]
    public void Statistics_are_added_in_runs_of_32_from_left_to_right()
    {
        var sum = SumTree.Sum(Enumerable.Range(0, 34).Select(i => new Brackets($"{i}")), 34);
        string first = Enumerable.Range(1, 31).Aggregate("0", (text, i) => $"({text}+{i})");
        Assert.Equal($"({first}+(32+33))", ((Brackets)sum).Text);
    }

    [Fact]
    public void The_tolerance_is_a_share_of_the_objective()
    {
        var start = Convergence.None.After(-1000, dev: null);
        Assert.Equal("converged", start.After(-999.5, null).Reason(cap: 9, tolerance: 1e-3));
        Assert.Null(start.After(-998, null).Reason(cap: 9, tolerance: 1e-3));
    }

    [Fact]
    public void The_objective_of_a_table_is_the_likelihood_and_the_prior()
    {
        var (model, rounds) = Watch(CorpusOf("a b a", "b a"), new EmOptions { States = 2, Iterations = 1 });
        var table = (Hmm.Models.Tabular.TabularModel)model.Model;
        double moves = table.Chain.Probabilities.Cells().Sum(cell => 0.1 * Math.Log(cell.Value));
        double words = table.Emissions.Probabilities.Cells().Sum(cell => 0.001 * Math.Log(cell.Value));

        // In a small text, each word also lends half a token, over its count, to unknown words in its first class.
        var unknown = table.Emissions.Probabilities[table.Words.Find(Hmm.Text.WordFolding.AnyWord)].ToArray();
        Assert.Contains(Sequences([0, 1], 2), classes =>
            Math.Abs(
                rounds[^1].LogLikelihood.Value + moves + words - rounds[^1].Objective.Value
                    + (0.5 / 3 * Math.Log(unknown[classes[0]]))
                    + (0.5 / 2 * Math.Log(unknown[classes[1]]))
            ) < 1e-9
        );
    }

    /// <summary>A table has to be large for its memory to be used again.</summary>
    [Fact]
    public void Neither_the_users_model_nor_the_best_so_far_is_spoilt_by_later_rounds()
    {
        var text = Corpus.From(Enumerable.Range(0, 900).Select(i => Parse($"a{i}/X b{i % 7}/Y c{i}/X")));
        var options = new EmOptions { States = 48, Plain = true, Iterations = 0, Tolerance = 0, Threads = 1 };
        var start = Tagger.Learn(text, options);
        byte[] before = start.Bytes();
        options = options with { States = null, From = start, Iterations = 6 };
        Tagger.Learn(text, options);
        Assert.Equal(before, start.Bytes());

        var (kept, rounds) = Watch(text, options with { Dev = text, Iterations = 30 });
        var best = rounds.MaxBy(round => round.DevScore);
        Assert.InRange(best.Iteration.Value, 1, 28);
        Assert.Equal(Tagger.Learn(text, options with { Iterations = best.Iteration }).Bytes(), kept.Bytes());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Baum_Welch_sums_over_the_legal_paths_alone(bool dense)
    {
        var gold = CorpusOf(Times(5, "a/O b/B-X c/I-X").Append("c/B-X c/O c/O"));
        var start = dense
            ? Tagger.Learn(gold, new EmOptions { States = 3, KeepTags = true, Iterations = 1 })
            : Tagger.Train(gold, new TrainOptions { Kind = ModelKind.Bigram, AddK = 1 });
        var (model, rounds) = Watch(CorpusOf("a c"), new EmOptions { From = start, Iterations = 1 });
        string[] legal = ["a/O c/O", "a/O c/B-X", "a/B-X c/O", "a/B-X c/B-X", "a/B-X c/I-X"];
        AssertClose(Math.Log(legal.Sum(path => Math.Exp(model.Score(Parse(path))))), rounds[^1].LogLikelihood.Value);
    }

    private sealed class Brackets(string text) : Statistics
    {
        public string Text => text;

        public override void Add(Statistics later) => text = $"({text}+{((Brackets)later).Text})";

        public override void Pack(Packer packer) => packer.Text(text);
    }
}
