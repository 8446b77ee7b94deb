using System.Text.Json;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

[Trait("Category", "Shared")]
public class HmmlearnTests
{
    public static TheoryData<int> Models { get; } = [0, 1, 2, 3];

    [Theory]
    [MemberData(nameof(Models))]
    public void Likelihoods_paths_and_marginals_are_hmmlearns(int number)
    {
        var (reference, tagger) = Load(number);
        foreach (var sequence in reference.GetProperty("sequences").EnumerateArray())
        {
            var tagged = tagger.Tag(Spell(sequence), new TagOptions { Marginals = true });
            AssertClose(sequence.At("logLikelihood"), tagger.Score(Spell(sequence)), 1e-8);
            AssertClose(sequence.At("viterbiLogProb"), tagged.LogProbability, 1e-8);
            if (sequence.GetProperty("viterbiUnique").GetBoolean())
            {
                Assert.Equal(
                    sequence.GetProperty("viterbiPath").Deserialize<int[]>().Select(state => $"s{state}"),
                    tagged.Tags
                );
            }

            foreach (
                var (expected, found) in (
                    sequence.TryGetProperty("posteriors", out _) ? Table(sequence, "posteriors") : []
                ).Zip(tagged.Marginals)
            )
            {
                Assert.All(expected.Index(), state =>
                    AssertClose(state.Item, found.GetValueOrDefault($"s{state.Index}"), 1e-8)
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Parameters_after_one_and_ten_rounds_are_hmmlearns(int number)
    {
        var (reference, start) = Load(number);
        var text = Corpus.From(reference.GetProperty("sequences").EnumerateArray().Select(Spell));
        foreach (int rounds in new[] { 1, 10 })
        {
            var (model, reports) = Watch(
                text,
                new EmOptions
                {
                    From = start,
                    Plain = true,
                    Iterations = rounds,
                    Tolerance = 0,
                    ShardSize = 20,
                }
            );
            var (expected, found) = (Hmm(reference.GetProperty($"em{rounds}")), model.ToJson());
            AssertClose(reference.At($"em{rounds}", "totalLogLikelihood"), reports[^1].LogLikelihood.Value, 1e-8);
            for (int state = 0; state < expected.States; state++)
            {
                AssertClose(expected.Steps[^1][state], found.At("start", $"s{state}"), 1e-8);
                Assert.All(expected.Steps[state].Index(), to =>
                    AssertClose(to.Item, found.At("transitions", $"s{state}", $"s{to.Index}"), 1e-8)
                );
                Assert.All(expected.Emissions[state].Index(), word =>
                    AssertClose(word.Item, found.At("emissions", $"s{state}", $"w{word.Index}"), 1e-8)
                );
            }
        }
    }

    private static (JsonElement Reference, Tagger Model) Load(int number)
    {
        var reference = JsonElement
            .Parse(File.ReadAllText(Repository.Shared("reference/hmmlearn.json")))
            .GetProperty("models")[number];
        return (reference, Hmm(reference).ToTagger());
    }

    private static RandomHmm Hmm(JsonElement json) =>
        new(
            [.. Table(json, "trans"), json.GetProperty("start").Deserialize<double[]>()],
            Table(json, "emit"),
            HasStop: false
        );

    private static double[][] Table(JsonElement json, string name) => json.GetProperty(name).Deserialize<double[][]>();

    private static Sentence Spell(JsonElement sequence) =>
        RandomHmm.Spell(sequence.GetProperty("symbols").Deserialize<int[]>());
}
