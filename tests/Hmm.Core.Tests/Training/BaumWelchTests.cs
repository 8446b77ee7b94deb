using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

public class BaumWelchTests
{
    private static readonly Corpus Tiny = CorpusOf("the/D dog/N runs/V");

    public static TheoryData<string> Starts { get; } =
    [
        "states",
        "states plain",
        "states trigram",
        "states trigram plain",
        "states kept",
        "dictionary",
        "dictionary bigram",
        "dictionary plain",
        "trigram model",
        "bigram model",
        "trigram model plain",
        "trigram model kept",
        "table model",
    ];

    public static EmOptions Start(string name)
    {
        var few = Corpus.From(Samples.Sentences().Take(30));
        var options = new EmOptions
        {
            Iterations = 5,
            Tolerance = 0,
            Plain = name.Contains("plain"),
            KeepTags = name.Contains("kept"),
            Kind =
                name.Contains("trigram") ? ModelKind.Trigram
                : name.Contains("bigram") ? ModelKind.Bigram
                : null,
        };
        return name.Split(' ')[0] switch
        {
            "states" => options with { States = options.KeepTags ? 20 : 3 },
            "dictionary" => options with
            {
                Dictionary = Samples
                    .Sentences()
                    .SkipLast(5)
                    .SelectMany(s => s.Tokens.Zip(s.Tags))
                    .GroupBy(pair => pair.First)
                    .ToDictionary(
                        word => word.Key,
                        IReadOnlyList<string> (word) => [.. word.Select(pair => pair.Second).Distinct()]
                    ),
            },
            "table" => options with
            {
                From = Tagger.Learn(
                    few,
                    new EmOptions
                    {
                        States = 4,
                        Plain = true,
                        Iterations = 1,
                    }
                ),
            },
            _ => options with
            {
                From = Tagger.Train(options.KeepTags ? Samples : few, new TrainOptions { Kind = options.Kind }),
            },
        };
    }

    /// <summary>The samples, with every third token's tag kept.</summary>
    public static Corpus PartlyTagged() =>
        Corpus.From(
            Samples.Sentences().Select(s => s with { Tags = [.. s.Tags.Select((tag, i) => i % 3 == 0 ? tag : null)] })
        );

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [Trait("Category", "Kernels")]
    public void One_round_is_the_relative_frequency_of_counts_expected_over_all_paths(int seed)
    {
        var random = new Random(seed);
        var hmm = RandomHmm.Draw(random, states: 3);
        int[][] text =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(_ => Enumerable.Range(0, random.Next(1, 5)).Select(_ => random.Next(3)).ToArray()),
        ];
        var (steps, emissions) = (new double[4, 4], new double[3, 3]);
        foreach (int[] symbols in text)
        {
            var paths = hmm.Paths(symbols);
            foreach (var (path, joint) in paths)
            {
                double posterior = joint / paths.Sum(other => other.Probability);
                steps[path[^1], 3] += hmm.HasStop ? posterior : 0;
                for (int i = 0; i < path.Length; i++)
                {
                    steps[i == 0 ? 3 : path[i - 1], path[i]] += posterior;
                    emissions[path[i], symbols[i]] += posterior;
                }
            }
        }

        var found = Tagger
            .Learn(
                Corpus.From(text.Select(RandomHmm.Spell)),
                new EmOptions
                {
                    From = hmm.ToTagger(),
                    Plain = true,
                    Iterations = 1,
                }
            )
            .ToJson();
        Assert.Equal(hmm.HasStop, found.TryGetProperty("stop", out _));
        foreach (var (i, j) in Sequences([0, 1, 2], 2).Select(pair => (pair[0], pair[1])))
        {
            AssertClose(Share(steps, 3, j), found.At("start", $"s{j}"));
            AssertClose(Share(steps, i, j), found.At("transitions", $"s{i}", $"s{j}"));
            AssertClose(Share(steps, i, 3), found.At("stop", $"s{i}"));
            AssertClose(Share(emissions, i, j), found.At("emissions", $"s{i}", $"w{j}"));
        }

        static double Share(double[,] counts, int row, int column) =>
            counts[row, column] / Enumerable.Range(0, counts.GetLength(1)).Sum(other => counts[row, other]);
    }

    [Fact]
    public void A_trigram_round_is_counting_on_all_paths_weighted_by_their_posteriors()
    {
        string[] tags = ["X", "Y"];
        var start = Tagger.Train(Corpus.From(RandomSentences(new Random(1), 200, tags)), new TrainOptions { AddK = 0 });
        var text = RandomSentences(new Random(2), 30, tags).ConvertAll(sentence => sentence with { Tags = null });
        Dictionary<string, double> counts = [];
        foreach (
            var sentence in text.SelectMany(s => Sequences(tags, s.Tokens.Count).Select(path => s with { Tags = path }))
        )
        {
            double posterior = Math.Exp(start.Score(sentence) - start.Score(sentence with { Tags = null }));
            Events(sentence)
                .SelectMany(e => new[] { e.Given, $"{e.Given}>{e.Outcome}" })
                .ToList()
                .ForEach(key => counts[key] = counts.GetValueOrDefault(key) + posterior);
        }

        var learnt = Tagger.Learn(
            Corpus.From(text),
            new EmOptions
            {
                From = start,
                Plain = true,
                Iterations = 1,
            }
        );
        Assert.All(text.Select(s => s with { Tags = start.Tag(s.Tokens) }), sentence =>
            AssertClose(
                Events(sentence).Sum(e => Math.Log(counts[$"{e.Given}>{e.Outcome}"] / counts[e.Given])),
                learnt.Score(sentence)
            )
        );

        static IEnumerable<(string Given, string Outcome)> Events(Sentence sentence)
        {
            string[] padded = ["^", "^", .. sentence.Tags, "$"];
            return padded
                .Skip(2)
                .Select((tag, i) => (padded[i] + padded[i + 1], tag))
                .Concat(sentence.Tags.Zip(sentence.Tokens));
        }
    }

    [Theory]
    [MemberData(nameof(Starts))]
    public void The_objective_never_falls_and_the_model_tags_unseen_words_unless_it_is_plain(string start)
    {
        var (model, rounds) = Watch(PartlyTagged(), Start(start));
        Assert.Equal([0, 1, 2, 3, 4, 5], rounds.Select(round => round.Iteration.Value));
        Assert.All(rounds.Zip(rounds.Skip(1)), pair =>
            Assert.True(pair.Second.Objective > pair.First.Objective - 1e-6, $"{pair}")
        );
        Assert.True(rounds[^1].LogLikelihood > rounds[0].LogLikelihood);
        Assert.Contains("cap", rounds[^1].Note);
        if (!start.Contains("plain"))
        {
            Assert.InRange(model.Reloaded().Tag(Parse("The zorp Blicks 42 ☃")).LogProbability, -300, 0);
        }
    }

    [Fact]
    public void A_state_that_nothing_reaches_keeps_its_rows_and_is_reported()
    {
        var start = FromJson(
            """
            { "start": {"A": 1}, "transitions": {"A": {"A": 1}, "Dead": {"A": 0.25, "Dead": 0.5}},
              "emissions": {"A": {"x": 0.5, "y": 0.5}, "Dead": {"x": 0.3, "y": 0.7}} }
            """
        );
        Assert.All([true, false], plain =>
        {
            var (model, rounds) = Watch(CorpusOf("x x y", "x"), new EmOptions { From = start, Plain = plain });
            var json = model.ToJson();
            Assert.Equal(
                [0.25, 0.5, 0.3, 0],
                [
                    json.At("transitions", "Dead", "A"),
                    json.At("transitions", "Dead", "Dead"),
                    json.At("emissions", "Dead", "x"),
                    json.At("start", "Dead"),
                ]
            );
            Assert.Contains("nothing reaches \"Dead\"", rounds[^1].Note);
            Assert.Contains("converged", rounds[^1].Note);
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_of_two_states_are_used_and_a_seed_repeats_its_result(bool plain)
    {
        var text = CorpusOf([.. Times(20, "a b c"), .. Times(20, "x y")]);
        var options = new EmOptions
        {
            States = 2,
            Seed = 5,
            Plain = plain,
        };
        var model = Tagger.Learn(text, options);
        Assert.Equal(2, $"{model.TagsOf("a b c")} {model.TagsOf("x y")}".Split(' ').Distinct().Count());
        Assert.Equal(model.Bytes(), Tagger.Learn(text, options).Bytes());
        Assert.NotEqual(model.Bytes(), Tagger.Learn(text, options with { Seed = 6 }).Bytes());
    }

    [Fact]
    public void Restarts_keep_the_run_with_the_best_objective()
    {
        var options = new EmOptions
        {
            States = 4,
            Plain = true,
            Iterations = 4,
            Seed = 3,
        };
        var best = Enumerable
            .Range(3, 3)
            .Select(seed => Watch(Samples, options with { Seed = seed }))
            .MaxBy(run => run.Rounds[^1].Objective);
        Assert.Equal(best.Model.Bytes(), Tagger.Learn(Samples, options with { Restarts = 3 }).Bytes());
    }

    [Fact]
    public void Dev_keeps_round_0_when_every_later_round_is_worse()
    {
        var start = Tagger.Train(Samples, new TrainOptions { AddK = 1 });
        var nonsense = Corpus.From(
            Samples.Sentences().Select(s => new Sentence([.. s.Tokens.Order(StringComparer.Ordinal)])).Take(60)
        );
        var (model, rounds) = Watch(
            nonsense,
            new EmOptions
            {
                From = start,
                Plain = true,
                Dev = Samples,
                Tolerance = 1e-12,
            }
        );
        Assert.Equal(start.Bytes(), model.Bytes());
        Assert.Equal(rounds[0].DevScore, rounds.Max(round => round.DevScore));
        Assert.Contains("the dev score has not risen", rounds[^1].Note);
        Assert.Contains("kept round 0", rounds[^1].Note);
    }

    [Fact]
    public void An_unseen_word_takes_the_tag_of_its_place_also_after_em()
    {
        var counted = Tagger.Train(Tiny);
        Assert.All([counted, Tagger.Learn(Tiny, new EmOptions { From = counted })], model =>
        {
            Assert.Equal("D N V", model.TagsOf("the zorp runs"));
            Assert.InRange(model.Score(Parse("runs zorp the")), -100, 0);
        });
    }

    [Fact]
    public void A_dictionary_holds_its_words_to_their_tags()
    {
        var options = Start("dictionary");
        var model = Tagger.Learn(Samples, options);
        Assert.All(Samples.Sentences().SkipLast(5).SelectMany(s => s.Tokens.Zip(model.Tag(s.Tokens))), pair =>
            Assert.Contains(pair.Second, options.Dictionary[pair.First])
        );
    }

    [Fact]
    public void Kept_tags_name_the_states_and_teach_them()
    {
        var model = Tagger.Learn(PartlyTagged(), new EmOptions { States = 17, KeepTags = true });
        Assert.InRange(model.Evaluate(Samples).Accuracy, 0.6, 1);
    }

    [Theory]
    [InlineData(ModelKind.Bigram, 4)]
    [InlineData(ModelKind.Bigram, 6)]
    [InlineData(ModelKind.Trigram, 4)]
    public void Kept_span_tags_give_a_model_that_keeps_their_scheme_though_the_text_breaks_it(
        ModelKind kind,
        int states
    )
    {
        var text = CorpusOf("John/B-PER Smith/I-PER", "New/B-LOC York/I-LOC", "Smith/I-PER");
        var model = Tagger.Learn(
            text,
            new EmOptions
            {
                States = states,
                KeepTags = true,
                Kind = kind,
            }
        );
        Assert.NotEqual("B-PER I-LOC", model.TagsOf("John York"));
        Assert.Equal([new TagSpan("LOC", 0, 2)], model.Tag(Parse("New York")).Spans);
    }

    [Fact]
    public void After_a_small_text_unknown_words_are_like_its_rare_ones()
    {
        var model = Tagger.Learn(
            Corpus.Open(Repository.Sample("entities-train.txt")),
            new EmOptions { States = 7, KeepTags = true }
        );
        Assert.InRange(
            model.Evaluate(Corpus.Open(Repository.Sample("entities-dev.txt"))).UnknownAccuracy.Value,
            0.7,
            1
        );
    }

    [Fact]
    public void Plain_em_names_a_word_that_its_start_cannot_emit() =>
        Assert.Contains(
            "no state emits \"z\"",
            Assert
                .Throws<HmmException>(() =>
                    Tagger.Learn(
                        CorpusOf("x y", "x z"),
                        new EmOptions { From = Textbook("two-state.json"), Plain = true }
                    )
                )
                .Message
        );
}
