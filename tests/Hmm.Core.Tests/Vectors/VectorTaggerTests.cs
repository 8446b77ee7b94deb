using System.Buffers.Binary;
using System.IO.Hashing;
using Hmm.Core.Tests.Training;
using Hmm.Models;
using Hmm.Models.Linear;
using Hmm.Training;
using Hmm.Training.Linear;
using static Hmm.Core.Tests.Fixtures;
using static Hmm.Core.Tests.Vectors.Language;

namespace Hmm.Core.Tests.Vectors;

public class VectorTaggerTests
{
    public static TheoryData<ModelKind> Kinds { get; } =
    [ModelKind.Bigram, ModelKind.Trigram, ModelKind.Memm, ModelKind.Crf];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_saved_tagger_knows_words_that_only_the_raw_text_had(ModelKind kind)
    {
        var model = Train(kind, Ours.Vectors);
        Assert.InRange(Train(kind, null).Evaluate(Ours.Unseen).Accuracy, 0, 0.4);
        Assert.InRange(model.Reloaded().Evaluate(Ours.Unseen).Accuracy, 0.95, 1);
        Assert.Equal(model.Bytes(), model.Reloaded().Bytes());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Vectors_of_another_language_or_of_too_little_text_change_nothing(ModelKind kind) =>
        Assert.All([Foreign.Vectors, Tagger.LearnVectors(Ours.Raw(5), Options)], useless =>
            Assert.Equal(Train(kind, null).Bytes(), Train(kind, useless).Bytes())
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Threads_and_a_run_that_keeps_nothing_but_bytes_write_the_same_tagger(ModelKind kind)
    {
        var options = new TrainOptions
        {
            Kind = kind,
            Vectors = Ours.Vectors,
            Iterations = 2,
            ShardSize = 500,
        };
        Assert.Equal(
            Tagger.Train(Ours.Train, options with { Threads = 3 }).Bytes(),
            ModelFile.ToBytes(RunnerTests.RunOnBytes(Ours.Train, options))
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Training_on_keeps_the_vectors(ModelKind kind)
    {
        var options = new TrainOptions
        {
            Kind = kind,
            From = Train(kind, Ours.Vectors),
            Iterations = 2,
        };
        Assert.InRange(Tagger.Train(Ours.Train, options).Evaluate(Ours.Unseen).Accuracy, 0.95, 1);
    }

    [Theory]
    [InlineData(ModelKind.Crf)]
    [InlineData(ModelKind.Memm)]
    [Trait("Category", "Kernels")]
    public void The_gradient_of_a_dimensions_weights_is_the_finite_difference_of_the_loss(ModelKind kind)
    {
        var random = new Random(1);
        var (round, shard) = LinearTests.FirstGradientRound(kind, [.. Ours.Train.Sentences().Take(40)], Ours.Vectors);
        var (jackknife, index, layout, _) = round.Problem.Value;
        float[] weights = [.. round.Weights.Select(_ => 0.3f * (random.NextSingle() - 0.5f))];
        float[] gradient = LossAt(weights).Gradient;
        int[] rows = VectorWeights.RowsOf(jackknife.Set, index);
        int[] places = [.. rows.SelectMany(layout.Row).Select(weight => weight.Place)];
        Assert.Equal(12 * 3 * 4, places.Length);
        Assert.All(random.GetItems(places, 30), place =>
            AssertClose((Moved(place, 0.02f) - Moved(place, -0.02f)) / 0.04, gradient[place], 3e-3)
        );

        Loss LossAt(float[] point) =>
            (Loss)new GradientRound(new(kind, Margin: 1), round.Problem, point).Map(shard, default);

        double Moved(int place, float by) =>
            LossAt([.. weights.Select((weight, i) => i == place ? weight + by : weight)]).Value;
    }

    [Fact]
    public void Training_on_with_textbook_smoothing_says_that_it_drops_the_vectors()
    {
        List<string> warnings = [];
        var inputs = new TrainingInputs(Train(ModelKind.Trigram, Ours.Vectors).Model, null) { Warn = warnings.Add };
        new TrainOptions().CreateTrainer(inputs);
        Assert.Empty(warnings);
        new TrainOptions { AddK = 1 }.CreateTrainer(inputs);
        Assert.Contains("vectors are dropped", Assert.Single(warnings));
    }

    /// <summary>So it is with vectors from the corpus's own text, which know only the words that came twice.</summary>
    [Fact]
    public void Vectors_that_miss_the_words_seen_once_are_left_out()
    {
        Assert.NotNull(WithWordsOnce(Ours).Model.Vectors);
        Assert.Null(WithWordsOnce(Foreign).Model.Vectors);

        static Tagger WithWordsOnce(Language language)
        {
            var once = language.Words.Skip(400).Select(word => new Sentence([word], [language.TagOf(word)]));
            var corpus = Corpus.From([.. Ours.Train.Sentences(), .. Ours.Train.Sentences(), .. once]);
            return Tagger.Train(corpus, new TrainOptions { Vectors = Ours.Vectors });
        }
    }

    [Fact]
    public void What_cannot_use_vectors_refuses_them()
    {
        TrainOptions[] wrong =
        [
            new() { Kind = ModelKind.Baseline, Vectors = Ours.Vectors },
            new() { AddK = 1, Vectors = Ours.Vectors },
            new() { Vectors = Train(ModelKind.Trigram, null) },
            new()
            {
                Kind = ModelKind.Crf,
                From = Train(ModelKind.Crf, Ours.Vectors),
                Vectors = Foreign.Vectors,
            },
        ];
        Assert.All(wrong, options =>
            Assert.Contains("vectors", Assert.ThrowsAny<HmmException>(() => Tagger.Train(Ours.Train, options)).Message)
        );
    }

    [Fact]
    public void A_mutated_file_with_a_right_checksum_gives_a_model_or_our_own_error()
    {
        var (text, random) = (CorpusOf("a/X b/Y", "b/Y c/X"), new Random(1));
        var vectors = Tagger.LearnVectors(text, new() { Dimensions = 2, Classes = [2] });
        var states = Tagger.Learn(text, new() { States = 2, Vectors = vectors });
        Tagger[] models = [vectors, states, Tagger.Train(text, new() { Kind = ModelKind.Crf, Vectors = vectors })];
        int refused = 0;
        for (int i = 0; i < 3000; i++)
        {
            byte[] bytes = models[i % 3].Bytes();
            bytes[random.Next(20, bytes.Length)] = (byte)(random.Next(3) == 0 ? 0xFF : random.Next(random.Next(257)));
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^8), XxHash64.HashToUInt64(bytes.AsSpan(..^8)));
            try
            {
                var model = Tagger.Load(new MemoryStream(bytes));
                model.Tag(Parse("a Zorp b"), new TagOptions { Marginals = true });
                model.Typical();
            }
            catch (HmmException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 2999);
    }

    private static Tagger Train(ModelKind kind, Tagger vectors) =>
        Tagger.Train(
            Ours.Train,
            new TrainOptions
            {
                Kind = kind,
                Vectors = vectors,
                Iterations = 10,
            }
        );
}
