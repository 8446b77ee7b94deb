using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Readings;

/// <summary>Every question about a sequence of readings, against the enumeration of its paths.</summary>
public sealed class ReadingSearchTests
{
    [Theory]
    [InlineData("diagonal", 1)]
    [InlineData("diagonal", 2)]
    [InlineData("full", 1)]
    [InlineData("mixture", 2)]
    [InlineData("poisson", 1)]
    public void Scores_paths_marginals_and_filtering_are_those_of_all_paths(string kind, int each)
    {
        var random = new Random(each);
        for (int trial = 0; trial < 10; trial++)
        {
            var hmm = new RandomReadings(kind, tags: 4 - each, each, random);
            double[][] rows = hmm.Rows(4, random);
            var (paths, sequence, model) = (hmm.Paths(rows), Sentence.FromReadings(rows), hmm.Model.Reloaded());
            var best = paths.OrderByDescending(path => path.Joint).DistinctBy(p => string.Concat(p.Tags)).ToList();
            var tagged = model.Tag(sequence, new TagOptions { Marginals = true, Nbest = 5 });
            var filtered = model.Tag(sequence, new TagOptions { Marginals = true, Decoder = Decoding.Filter });
            var voted = model.Tag(sequence, new TagOptions { Decoder = Decoding.Posterior });

            AssertClose(Math.Log(paths.Sum(path => path.Joint)), model.Score(sequence));
            Assert.Equal(best[0].Tags, model.Tag(sequence).Tags);
            Assert.Equal(best.Take(5).Select(path => path.Tags), tagged.Nbest.Select(path => path.Tags));
            Assert.All(best.Zip(tagged.Nbest), pair =>
                AssertClose(Math.Log(pair.First.Joint), pair.Second.LogProbability)
            );
            for (int i = 0; i < rows.Length; i++)
            {
                var past = hmm.Paths(rows[..(i + 1)]);
                Assert.All(model.Tags, tag => AssertClose(Share(paths, i, tag), tagged.Marginals[i][tag]));
                Assert.All(model.Tags, tag => AssertClose(Share(past, i, tag), filtered.Marginals[i][tag]));
                Assert.Equal(model.Tags.MaxBy(tag => Share(paths, i, tag)), voted.Tags[i]);
                Assert.Equal(model.Tags.MaxBy(tag => Share(past, i, tag)), filtered.Tags[i]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(RandomReadings.Kinds), MemberType = typeof(RandomReadings))]
    public void JSON_comes_back_as_the_same_model(string kind)
    {
        var model = new RandomReadings(kind, tags: 2, each: 2, new Random(1)).Model;

        Assert.Equal(model.Bytes(), FromJson(model.ToJson().GetRawText()).Bytes());
    }

    [Theory]
    [InlineData("""{"mean": [0], "variance": [0]}""", "no distribution")]
    [InlineData("""{"mean": [0], "covariance": [[-1]]}""", "positive definite")]
    [InlineData("""{"mean": [0, 1], "variance": [1, 1]}""", "need 1 numbers")]
    [InlineData("""{"mixture": [{"weight": 0.5, "rate": [1]}]}""", "do not sum to 1")]
    [InlineData("""{"x": 1}""", "no known shape")]
    public void JSON_that_is_no_distribution_is_refused(string emission, string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<HmmException>(() => OneState(emission)).Message);

    [Fact]
    public void A_density_above_1_has_a_positive_log() =>
        AssertClose(
            -0.5 * Math.Log(Math.Tau * 1e-4),
            OneState("""{"mean": [1e9], "variance": [1e-4]}""").Tag(Sentence.FromReadings([[1e9]])).LogProbability
        );

    [Theory]
    [InlineData(0.7)]
    [InlineData(80)]
    public void Counts_are_drawn_with_their_rate_as_mean_and_variance(double rate)
    {
        var model = OneState(FormattableString.Invariant($$"""{"rate": [{{rate}}]}"""));
        double[] counts = [.. model.Sample(1, 20_000).First().Readings.Select(row => row[0].Value)];

        Assert.InRange(counts.Average() / rate, 0.97, 1.03);
        Assert.InRange(counts.Average(count => Math.Pow(count - rate, 2)) / rate, 0.95, 1.05);
    }

    private static Tagger OneState(string emission) =>
        FromJson(
            $$"""
            { "observe": ["x"], "start": { "A": 1 }, "transitions": { "A": { "A": 1 } },
              "emissions": { "A": {{emission}} } }
            """
        );

    private static double Share(List<(string[] Tags, double Joint)> paths, int position, string tag) =>
        paths.Where(path => path.Tags[position] == tag).Sum(path => path.Joint) / paths.Sum(path => path.Joint);
}
