using System.Text.Json.Nodes;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Readings;

public sealed class ReadingTrainingTests
{
    private static readonly string[] Columns = ["a", "b"];

    /// <summary>A fixed point of EM is where no parameter can raise the likelihood, missing cells or not.</summary>
    [Theory]
    [MemberData(nameof(RandomReadings.Kinds), MemberType = typeof(RandomReadings))]
    public void EM_climbs_to_where_the_likelihood_is_level(string kind)
    {
        var random = new Random(3);
        var hmm = new RandomReadings(kind, tags: kind == "mixture" ? 1 : 2, each: 1, random);
        var sequences = Enumerable.Range(0, 6).Select(_ => Sentence.FromReadings(hmm.Rows(60, random))).ToList();
        var options = new EmOptions { From = hmm.Model, Plain = true, Tolerance = 1e-14, Iterations = 3000 };
        var (model, rounds) = Watch(Corpus.From(sequences), options);

        AssertNeverFalls(rounds);
        AssertClose(sequences.Sum(model.Score), rounds[^1].LogLikelihood.Value);
        var json = JsonNode.Parse(model.ToJson().GetRawText());
        var state = kind == "mixture" ? json["emissions"]["T0"]["mixture"][0] : json["emissions"]["T0"];
        foreach (var (_, list) in state.AsObject().Where(member => member.Key != "weight").ToList())
        {
            var numbers = list[0] is JsonArray ? list[0] : list;
            double value = numbers[0].GetValue<double>();
            Assert.InRange((At(value + 1e-5) - At(value - 1e-5)) / 2e-5, -0.01, 0.01);
            numbers[0] = value;

            double At(double changed)
            {
                numbers[0] = changed;
                return sequences.Sum(FromJson(json.ToJsonString()).Score);
            }
        }
    }

    [Fact]
    public void Counting_gives_each_tag_the_moments_of_its_observed_cells()
    {
        double[][] rows = [[1e9, 1], [1e9 + 2, double.NaN], [1e9 + 4, 3], [0, 10], [1, 20]];
        var corpus = Corpus.From([Sentence.FromReadings(rows, ["A", "A", "A", "B", "B"])]);
        var states = Tagger.Train(corpus, new TrainOptions { Observe = Columns }).States;

        Assert.Equal([1e9 + 2, 2, 0.5, 15], states.SelectMany(state => state.Means), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal([1, 5], states.Select(state => Math.Round(state.Spreads[1], 6)));
        Assert.Equal([0.6, 0.4], states.Select(state => Math.Round(state.Share, 6)));
    }

    [Theory]
    [InlineData("constant")]
    [InlineData("duplicates")]
    [InlineData("outlier")]
    [InlineData("large")]
    [InlineData("units")]
    [InlineData("collinear")]
    public void Awkward_readings_give_a_sound_model(string fault)
    {
        var random = new Random(1);
        double[] Row(int i) =>
            (fault, Regime(i) * 6 + random.NextDouble()) switch
            {
                ("constant", var x) => [x, 7],
                ("duplicates", _) => [Regime(i), 5 * Regime(i)],
                ("outlier", var x) => i == 77 ? [1e12, 1e12] : [x, random.NextDouble()],
                ("large", _) => [1e9 + Regime(i), 1e9 + random.Next(2)],
                ("units", var x) => [1e-9 * x, 1e9 * random.NextDouble()],
                (_, var x) => [x, 2 * x],
            };
        var sequence = Sentence.FromReadings(Enumerable.Range(0, 400).Select(Row));
        var shapes = Enum.GetValues<CovarianceKind>().SelectMany(kind => new[] { (kind, 1), (kind, 2) });
        foreach (var (covariance, mixtures) in shapes)
        {
            var options = new EmOptions { Observe = Columns, Covariance = covariance, Mixtures = mixtures };
            var (model, rounds) = Watch(Corpus.From([sequence]), options with { States = fault == "outlier" ? 3 : 2 });
            var tags = model.Reloaded().Tag(sequence).Tags;

            AssertNeverFalls(rounds);
            Assert.All(model.States.SelectMany(state => state.Spreads), spread => Assert.InRange(spread, 1e-15, 1e13));
            Assert.InRange(tags.Where((tag, i) => tag == tags[0] != (Regime(i) == 0)).Count(), 0, 1);
        }

        static int Regime(int i) => i / 50 % 2;
    }

    [Fact]
    public void Fewer_rows_than_states_are_refused() =>
        Assert.Contains(
            "2 rows, too few",
            Assert
                .ThrowsAny<HmmException>(() =>
                    Tagger.Learn(
                        Corpus.From([Sentence.FromReadings([[1, 2], [3, 4]])]),
                        new EmOptions { Observe = Columns, States = 3 }
                    )
                )
                .Message
        );

    [Fact]
    public void BIC_finds_the_number_of_states_with_the_same_bytes_on_any_threads()
    {
        var random = new Random(1);
        double Noise() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble());
        double[] Row(int i) => [(i / 20 % 3 * 5) + Noise(), Noise()];
        static Sentence Sequence(double[][] rows) => Sentence.FromReadings(rows);
        var corpus = Corpus.From([.. Enumerable.Range(0, 600).Select(Row).Chunk(120).Select(Sequence)]);
        var options = new EmOptions { Observe = Columns, States = 2, MaxStates = 5, ShardSize = 100, Threads = 1 };
        var (model, rounds) = Watch(corpus, options);

        Assert.Equal(3, model.Tags.Count);
        Assert.Equal(4, rounds.Count(round => round.Note?.Contains(", BIC ") == true));
        Assert.Equal(model.Bytes(), Tagger.Learn(corpus, options with { Threads = 3 }).Bytes());
    }

    [Fact]
    public void Chains_tell_apart_tags_that_differ_only_in_order()
    {
        var random = new Random(1);
        Sentence Ramps(int _)
        {
            string[] words = [.. Enumerable.Range(0, 4).Select(i => (i + _) % 2 == 0 ? "up" : "down")];
            var rows = words.SelectMany(word => Enumerable.Range(0, 9).Select(i => word == "up" ? i / 3 : 2 - (i / 3)));
            return Sentence.FromReadings(
                rows.Select(level => new[] { level + (0.2 * random.NextDouble()) }),
                [.. words.SelectMany(word => Enumerable.Repeat(word, 9))]
            );
        }

        var tooShort = Sentence.FromReadings([[0.1], [2.1]], ["up", "down"]);
        var corpus = Corpus.From([.. Enumerable.Range(0, 20).Select(Ramps), tooShort]);
        var model = Tagger.Train(corpus, new TrainOptions { Observe = ["x"], StatesPerTag = 3 });
        var runs = model.Tag(Ramps(0)).Tags.Chunk(9).Select(run => run[4]);

        Assert.Equal(["down", "up"], model.Tags);
        Assert.Equal(["up", "down", "up", "down"], runs);
        Assert.Equal([2, 1, 0, 0, 1, 2], model.States.Select(state => (int)state.Means[0]));
        var steps = model.ToJson().GetProperty("transitions").GetProperty("up/2");
        Assert.Equal(["up/2", "up/3"], steps.EnumerateObject().Select(to => to.Name));
    }

    [Theory]
    [InlineData(ModelKind.Crf, false)]
    [InlineData(ModelKind.Crf, true)]
    [InlineData(ModelKind.Memm, true)]
    public void Linear_models_read_numbers_in_any_units_with_words_or_without(ModelKind kind, bool words)
    {
        var random = new Random(1);
        Sentence Next(int _)
        {
            double[] Row(int _) => [1e9 + random.Next(2), 1e-9 * random.Next(9)];
            double[][] rows = [.. Enumerable.Range(0, 8).Select(Row)];
            string[] tokens = Array.ConvertAll(rows, _ => words ? $"w{random.Next(2)}" : "_");
            string[] tags = [.. rows.Zip(tokens, (row, token) => $"{token}{row[0] - 1e9}")];
            return Sentence.FromReadings(rows, tags) with { Tokens = tokens };
        }

        var corpus = Corpus.From([.. Enumerable.Range(0, 60).Select(Next)]);
        var model = Tagger.Train(corpus, new TrainOptions { Kind = kind, Observe = Columns }).Reloaded();

        Assert.All(Enumerable.Range(0, 10).Select(Next), test => Assert.Equal(test.Tags, model.Tag(test).Tags));
    }

    [Fact]
    [Trait("Category", "Shared")]
    public void A_room_is_known_to_be_occupied_from_its_sensors()
    {
        var options = new TrainOptions { Observe = ["Temperature..CO2"] };
        var model = Tagger.Train(Corpus.Open(Repository.Shared("corpora/occupancy/train.csv")), options);

        Assert.InRange(model.Evaluate(Corpus.Open(Repository.Shared("corpora/occupancy/dev.csv"))).Score, 0.975, 1);
    }

    [Fact]
    [Trait("Category", "Shared")]
    public void Frames_of_speech_become_digits()
    {
        var options = new TrainOptions { Observe = ["c0..c25"], StatesPerTag = 5 };
        var model = Tagger.Train(Corpus.Open(Repository.Shared("corpora/digits/train.parquet")), options);
        var recordings = Corpus.Open(Repository.Shared("corpora/digits/dev.parquet")).Readings(model.Observed);

        // One recording in 300 is a third of a point.
        Assert.InRange(recordings.Average(one => model.Tag(one).Tags[0] == one.Tags[0] ? 1.0 : 0), 0.935, 1);
    }

    private static void AssertNeverFalls(List<RoundReport> rounds) =>
        Assert.All(rounds.Zip(rounds.Skip(1)), pair =>
            Assert.InRange(pair.Second.Objective.Value - pair.First.Objective.Value, -1e-5, double.MaxValue)
        );
}
