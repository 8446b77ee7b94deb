using System.Text.Json;
using Hmm.Core.Tests.Formats;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Readings;

public sealed class HmmlearnReadingTests
{
    private const double Tolerance = 1e-8;

    [Theory]
    [MemberData(nameof(RandomReadings.Kinds), MemberType = typeof(RandomReadings))]
    public void Likelihoods_paths_and_marginals_are_hmmlearns(string kind)
    {
        var (recorded, model, sequences) = Load(kind);
        var tagged = sequences.ConvertAll(one => model.Tag(one, new TagOptions { Marginals = true }));
        var marginals =
            from row in tagged.SelectMany(one => one.Marginals)
            select Enumerable.Range(0, model.Tags.Count).Select(state => row.GetValueOrDefault($"S{state}"));

        AssertClose(recorded.At("logLikelihood"), sequences.Sum(model.Score), Tolerance);
        AssertClose(recorded.At("logProbability"), tagged.Sum(one => one.LogProbability), Tolerance);
        Assert.Equal(
            recorded.GetProperty("path").EnumerateArray().Select(state => $"S{state}"),
            tagged.SelectMany(one => one.Tags)
        );
        AssertSame(recorded.GetProperty("marginals"), JsonSerializer.SerializeToElement(marginals));
    }

    [Theory]
    [MemberData(nameof(RandomReadings.Kinds), MemberType = typeof(RandomReadings))]
    public void Parameters_after_one_and_ten_rounds_are_hmmlearns(string kind)
    {
        var (recorded, start, sequences) = Load(kind);
        foreach (int rounds in new[] { 1, 10 })
        {
            var options = new EmOptions { From = start, Plain = true, Iterations = rounds, Tolerance = 0 };
            var model = Tagger.Learn(Corpus.From(sequences), options with { ShardSize = 40 });

            AssertSame(recorded.GetProperty($"after{rounds}"), model.ToJson());
        }
    }

    /// <summary>A member that is left out is a probability of 0.</summary>
    private static void AssertSame(JsonElement expected, JsonElement found)
    {
        if (expected.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in expected.EnumerateObject())
            {
                AssertSame(member.Value, found.TryGetProperty(member.Name, out var own) ? own : JsonElement.Parse("0"));
            }
        }
        else if (expected.ValueKind == JsonValueKind.Array)
        {
            Assert.Equal(expected.GetArrayLength(), found.GetArrayLength());
            Assert.All(expected.EnumerateArray().Zip(found.EnumerateArray()), two => AssertSame(two.First, two.Second));
        }
        else if (expected.ValueKind == JsonValueKind.Number)
        {
            AssertClose(expected.GetDouble(), found.GetDouble(), Tolerance);
        }
    }

    private static (JsonElement Recorded, Tagger Start, List<Sentence> Sequences) Load(string kind)
    {
        var recorded = File.ReadLines(Files.Input("readings/hmmlearn.jsonl"))
            .Select(line => JsonElement.Parse(line))
            .Single(line => line.GetProperty("kind").GetString() == kind);
        var sequences = recorded.GetProperty("sequences").Deserialize<List<double[][]>>();
        return (
            recorded,
            FromJson(recorded.GetProperty("start").GetRawText()),
            sequences.ConvertAll(rows => Sentence.FromReadings(rows))
        );
    }
}
