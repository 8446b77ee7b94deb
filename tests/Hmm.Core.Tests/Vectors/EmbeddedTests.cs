using System.Text;
using Hmm.Core.Tests.Training;
using Hmm.Models;
using Hmm.Models.Embedded;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Vectors;

/// <summary>Baum-Welch over word vectors.</summary>
public class EmbeddedTests
{
    private static readonly Tagger OfSamples = Tagger.LearnVectors(Samples, Language.Options);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [Trait("Category", "Kernels")]
    public void One_round_gives_the_likelihood_means_and_endings_expected_over_all_paths(int seed)
    {
        var text = RandomSentences(new Random(seed), 12, "T").ConvertAll(sentence => sentence with { Tags = null });
        var vectors = FromJson("a 1 0 0\nb 1 2 0\nc 0 1 1\nd -1 0 2\n");
        var start = Tagger.Learn(Corpus.From(text), new() { States = 3, Vectors = vectors, Iterations = 0 });
        var (next, rounds) = Watch(Corpus.From(text), new EmOptions { From = start, Plain = true, Iterations = 1 });
        var (before, after) = ((EmbeddedModel)start.Model, ((EmbeddedModel)next.Model).Emissions);
        List<(string Word, int State, double Posterior)> expected = [];
        double likelihood = 0;
        foreach (var words in text.Select(sentence => sentence.Tokens))
        {
            var paths = Sequences([0, 1, 2], words.Count).ToDictionary(p => p, p => Joint(before, words, p));
            double total = paths.Values.Sum();
            expected.AddRange(paths.SelectMany(p => words.Zip(p.Key, (word, state) => (word, state, p.Value / total))));
            likelihood += Math.Log(total);
            AssertClose(Math.Log(total), start.Score(new Sentence(words)), 1e-5);
        }

        AssertClose(likelihood, rounds[0].LogLikelihood.Value, 1e-5);
        foreach (var state in expected.GroupBy(token => token.State))
        {
            var known = state.Where(token => token.Word != "e").ToList();
            Assert.All([0, 1, 2], dimension =>
                AssertClose(
                    known.Sum(token => token.Posterior * VectorOf(before, token.Word)[dimension])
                        / known.Sum(token => token.Posterior),
                    after.Means[state.Key, dimension],
                    1e-5
                )
            );
            AssertClose(
                state.Sum(token => token.Word == "e" ? token.Posterior : 0) / state.Sum(token => token.Posterior),
                after.Spellings[Observe(before, "e").Ending, state.Key],
                1e-5
            );
        }
    }

    [Theory]
    [InlineData("states")]
    [InlineData("states plain")]
    [InlineData("states kept")]
    [InlineData("states trigram")]
    [InlineData("dictionary")]
    [InlineData("trigram model")]
    public void Each_start_takes_vectors_and_rises_to_the_same_model_however_it_runs(string name)
    {
        var text = BaumWelchTests.PartlyTagged();
        var options = BaumWelchTests.Start(name) with { Vectors = OfSamples, Iterations = 3, ShardSize = 700 };
        var (model, rounds) = Watch(text, options with { Threads = 3 });
        Assert.NotNull(model.Reloaded().Model.Vectors);
        Assert.All(rounds.Zip(rounds.Skip(1)), pair => Assert.True(pair.Second.Objective >= pair.First.Objective));
        Assert.True(rounds[^1].Objective > rounds[0].Objective);
        Assert.Equal(model.Reloaded().Bytes(), ModelFile.ToBytes(RunnerTests.RunOnBytes(text, options)));
    }

    /// <summary>Only the vectors tell the two sorts of word apart: not their spelling, nor their order.</summary>
    [Fact]
    public void The_start_that_fits_the_vectors_most_closely_is_kept()
    {
        var vectors = FromJson("axx 1 0 0.3\nbxx 1 0 -0.3\ncxx 0 1 0.3\ndxx 0 1 -0.3\n");
        var random = new Random(1);
        string[] words = ["axx", "bxx", "cxx", "dxx"];
        var text = CorpusOf([.. Enumerable.Range(0, 100).Select(_ => string.Join(' ', random.GetItems(words, 8)))]);
        var options = new EmOptions { States = 1, MaxStates = 2, Restarts = 40, Plain = true, Vectors = vectors };
        var kept = (EmbeddedModel)Tagger.Learn(text, options with { Iterations = 0 }).Model;

        // A word lies 0.3 / √1.09 from its sort's mean. Any other start has four times the variance, or more.
        Assert.InRange(8 * kept.Emissions.Variance, 0.07, 0.09);
    }

    [Fact]
    public void A_counted_start_has_telling_vectors_from_round_0_and_no_others()
    {
        var ours = Language.Ours;
        var options = new EmOptions { From = Tagger.Train(ours.Train), Iterations = 0 };
        var start = Tagger.Learn(ours.Unseen, options with { Vectors = ours.Vectors });
        Assert.InRange(start.Evaluate(ours.Unseen).Accuracy, 0.95, 1);
        Assert.Equal(
            Tagger.Learn(ours.Unseen, options with { Iterations = 1 }).Bytes(),
            Tagger.Learn(ours.Unseen, options with { Iterations = 1, Vectors = Language.Foreign.Vectors }).Bytes()
        );
    }

    [Theory]
    [InlineData("a b c c c", "5 tokens, 3 words; only 40% of the tokens have a vector")]
    [InlineData("a b A c", "4 tokens, 4 words$")]
    public void Vectors_that_lack_most_of_the_text_are_remarked_on(string text, string pattern)
    {
        List<RoundReport> reports = [];
        var options = new EmOptions { States = 2, Iterations = 0, Vectors = FromJson("a 1 0\nb 0 1\n") };
        Tagger.Learn(CorpusOf(text), options with { Progress = progress => reports.Add(progress.Report) });
        Assert.Matches(pattern, reports.First(report => report is not null).Note);
    }

    [Fact]
    public void Tables_take_no_vectors() =>
        Assert.Throws<OptionException>(() =>
            Tagger.Learn(Samples, BaumWelchTests.Start("table model") with { Vectors = OfSamples })
        );

    /// <summary>The textbook's product, in which a word with no vector has no Gaussian.</summary>
    private static double Joint(EmbeddedModel model, IReadOnlyList<string> words, int[] path)
    {
        var (steps, emissions) = (model.Chain.Probabilities, model.Emissions);
        double joint = steps[path[^1], 3];
        foreach (var (i, state) in path.Index())
        {
            var seen = Observe(model, words[i]);
            var gaps = VectorOf(model, words[i]).Select((x, dimension) => x - emissions.Means[state, dimension]);
            joint *= steps[i == 0 ? 3 : path[i - 1], state];
            joint *= Math.Exp(-gaps.Sum(x => x * x) / (2 * emissions.Variance));
            joint *= emissions.Spellings[seen.Shape, state] * emissions.Spellings[seen.Ending, state];
        }

        return joint;
    }

    private static Observation Observe(EmbeddedModel model, string word) =>
        model.Emissions.Evidence.CreateObserver()(Encoding.UTF8.GetBytes(word));

    private static float[] VectorOf(EmbeddedModel model, string word)
    {
        float[] vector = new float[word == "e" ? 0 : 3];
        model.Vectors.Read(model.Vectors.RowOf(word), vector);
        return vector;
    }
}
