using System.Security.Cryptography;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Training;

public class TeachingTests
{
    private static readonly Tagger Teacher = Tagger.Train(Samples);

    private static readonly Corpus Text = Corpus.From(HeldOut.Sentences().Select(gold => new Sentence(gold.Tokens)));

    public static TheoryData<ModelKind> Students { get; } = [.. Kinds];

    private static IEnumerable<Sentence> Labelled =>
        Text.Sentences().Select(sentence => new Sentence(sentence.Tokens, Teacher.Tag(sentence.Tokens)));

    [Theory]
    [MemberData(nameof(Students))]
    public void Any_student_learns_what_only_the_teacher_knew_and_what_only_the_gold_corpus_has(ModelKind kind)
    {
        var teacher = Tagger.Train(CorpusOf("in/O Oslo/B-LOC", "in/O Mira/B-PER", "in/O March/O"));
        var options = new TrainOptions
        {
            Kind = kind,
            Teacher = teacher,
            Untagged = CorpusOf(Enumerable.Range(0, 30).Select(i => i % 2 == 0 ? "in Oslo" : "in Mira")),
        };
        var gold = CorpusOf(Enumerable.Range(0, 12).Select(i => i % 2 == 0 ? "in/O Rome/B-PER" : "in/O Holt/B-LOC"));
        var student = Tagger.Train(gold, options).Reloaded();

        string[] names = ["Oslo", "Mira", "Rome", "Holt"];
        Assert.Equal(["B-LOC", "B-PER", "B-PER", "B-LOC"], names.Select(name => student.Tag(["in", name])[1]));
    }

    [Fact]
    public void A_counted_student_is_the_model_of_the_labelled_text_and_of_the_gold_corpus_as_often_as_it_weighs()
    {
        var gold = Samples.Sentences().Take(20).ToList();
        var options = new TrainOptions
        {
            Teacher = Teacher,
            Untagged = Text,
            GoldWeight = 3,
            ShardSize = 70,
        };
        var student = Tagger.Train(Corpus.From(gold), options);

        var together = Tagger.Train(Corpus.From([.. Labelled, .. gold, .. gold, .. gold]));
        Assert.All(gold.Concat(Labelled), sentence => AssertClose(together.Score(sentence), student.Score(sentence)));
    }

    [Fact]
    public void The_gold_corpus_weighs_more_as_the_text_grows()
    {
        Assert.Equal("B", Taught(tokens: 1000, weight: 1));
        Assert.Equal("A", Taught(tokens: 1000, weight: null));

        // The teacher has "x" as B five times, and the gold corpus as A once.
        static string Taught(int tokens, int? weight)
        {
            var text = CorpusOf(Times(5, "x/B").Concat(Times(tokens, "y/A")));
            var options = new TrainOptions
            {
                Kind = ModelKind.Baseline,
                ModelLabelled = text,
                GoldWeight = weight,
            };
            return Tagger.Train(CorpusOf("x/A z/B"), options).TagsOf("x");
        }
    }

    [Fact]
    public void Saved_labels_teach_the_same_model_and_it_records_them_and_their_teacher()
    {
        var options = new TrainOptions
        {
            Kind = ModelKind.Crf,
            Iterations = 3,
            Teacher = Teacher,
            ShardSize = 150,
        };
        var student = Tagger.Train(Samples, options with { Untagged = Text }).Reloaded();
        options = options with { ModelLabelled = Corpus.From(Labelled) };
        Assert.Equal(student.Bytes(), Tagger.Train(Samples, options).Bytes());

        int tokens = Text.Sentences().Sum(sentence => sentence.Tokens.Count);
        string hash = Convert.ToHexStringLower(SHA256.HashData(Teacher.Bytes()));
        Assert.Equal([new(tokens, "trigram", hash)], student.ModelLabelled);
        Assert.Equal(
            student.ModelLabelled,
            Tagger.Train(Samples, new() { From = student, Iterations = 1 }).ModelLabelled
        );
        Assert.Equal([new(tokens, null, null)], Tagger.Train(Samples, options with { Teacher = null }).ModelLabelled);
        Assert.Empty(Teacher.Reloaded().ModelLabelled);
    }

    [Theory]
    [InlineData(ModelKind.Trigram)]
    [InlineData(ModelKind.Crf)]
    [InlineData(ModelKind.Lstm)]
    public void Threads_and_a_run_that_keeps_nothing_but_bytes_teach_the_same_model(ModelKind kind) =>
        RunnerTests.AssertSameModel(
            Samples,
            new TrainOptions
            {
                Kind = kind,
                Teacher = Teacher,
                Untagged = Text,
                Iterations = 2,
                ShardSize = 150,
            }
        );

    [Fact]
    public void A_teachers_spans_are_written_in_the_scheme_of_the_gold_corpus()
    {
        var teacher = Tagger.Train(CorpusOf("New/B-LOC York/E-LOC or/O Oslo/S-LOC"));
        var options = new TrainOptions { Teacher = teacher, Untagged = CorpusOf("New York or Oslo") };
        var student = Tagger.Train(CorpusOf("to/O San/B-LOC Remo/I-LOC"), options);
        Assert.Equal("B-LOC I-LOC O B-LOC", student.TagsOf("New York or Oslo"));
    }

    [Fact]
    public void A_sentence_that_the_teacher_cannot_tag_is_left_out()
    {
        var teacher = FromJson("""{"start": {"A": 1}, "transitions": {"A": {"A": 1}}, "emissions": {"A": {"x": 1}}}""");
        var student = Tagger.Train(CorpusOf("y/A"), new() { Teacher = teacher, Untagged = CorpusOf("x x", "x z") });
        Assert.Equal(2, Assert.Single(student.ModelLabelled).Tokens);
    }

    [Fact]
    public void A_teacher_with_no_text_or_of_other_tags_is_refused()
    {
        Assert.Contains("needs some text", Refusal(new() { Teacher = Teacher }));
        Assert.Contains("needs some text", Refusal(new() { GoldWeight = 2 }));
        Assert.Contains("needs a `teacher`", Refusal(new() { Untagged = Text }));
        Assert.Contains(
            "not both",
            Refusal(
                new()
                {
                    Teacher = Teacher,
                    Untagged = Text,
                    ModelLabelled = HeldOut,
                }
            )
        );
        Assert.Contains(
            "not those of",
            Refusal(new() { Teacher = Tagger.Train(CorpusOf("a/Q b/R")), Untagged = Text })
        );

        static string Refusal(TrainOptions options) =>
            Assert.ThrowsAny<HmmException>(() => Tagger.Train(Samples, options)).Message;
    }
}
