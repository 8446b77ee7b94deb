using System.Text;
using System.Text.Json;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

/// <summary>The probabilities of tags and spans, against a list of all legal paths.</summary>
public class ConfidenceTests
{
    private static readonly TagOptions Sure = new() { Confidence = true, Exact = true };

    public static TheoryData<ModelKind, SpanScheme> Cases { get; } =
    [
        .. from kind in (ModelKind[])[ModelKind.Bigram, ModelKind.Trigram, ModelKind.Crf]
        from scheme in (SpanScheme[])[SpanScheme.Bio, SpanScheme.Iob1, SpanScheme.Bioes]
        select (kind, scheme),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_is_the_share_of_the_paths_that_have_it(ModelKind kind, SpanScheme scheme)
    {
        var tagger = Tagger.Train(Corpus.From(Spans(1, 80, scheme)), new TrainOptions { Kind = kind, Iterations = 5 });
        int checkedSpans = 0;
        foreach (var sentence in Spans(2, 8, scheme))
        {
            var tagged = tagger.Tag(sentence, Sure);
            var paths = tagger.Tag(sentence, new TagOptions { Nbest = 100_000, Exact = true }).Nbest;

            Assert.Null(tagged.Marginals);
            Assert.All(tagged.Tags, (tag, i) => AssertClose(Share(tags => tags[i] == tag), tagged.Confidence[i], 1e-4));
            foreach (var (span, confidence) in tagged.Spans.Zip(tagged.SpanConfidence))
            {
                AssertClose(Share(tags => TagSpan.FromTags(tags).Contains(span)), confidence, 1e-4);
                checkedSpans++;
            }

            double Share(Func<IReadOnlyList<string>, bool> has) =>
                paths.Where(path => has(path.Tags)).Sum(path => Math.Exp(path.LogProbability))
                / paths.Sum(path => Math.Exp(path.LogProbability));
        }

        Assert.InRange(checkedSpans, 5, 40);
    }

    [Theory]
    [InlineData("""{"id":1,"text":"a b. c d e"}""", "jsonl")]
    [InlineData("""{"id":1,"text":"a b. c d e"}""", "parquet")]
    [InlineData("""{"tokens":["a","b","c"],"confidence":[9]}""", "jsonl")]
    public void Rows_gain_one_for_each_token_and_each_span(string row, string format)
    {
        using var folder = new TemporaryFolder();
        var tagger = Tagger.Train(Corpus.From(Spans(1, 80, SpanScheme.Bio)));
        using (var output = File.Create(folder["out"]))
        {
            tagger.TagCorpus(Corpus.Open(folder.Write("in.jsonl", row)), output, Sure, format);
        }

        using var again = new MemoryStream();
        tagger.TagCorpus(Corpus.Open(folder["out"]), again, new TagOptions { Prefix = "again_" }, "jsonl");
        var json = JsonElement.Parse(Encoding.UTF8.GetString(again.ToArray()));
        double[] tokens = [.. json.GetProperty("confidence").EnumerateArray().Select(number => number.GetDouble())];
        Assert.Equal(json.GetProperty("tokens").GetArrayLength(), tokens.Length);
        Assert.All(tokens, probability => Assert.InRange(probability, 0.01, 1));
        Assert.NotEmpty(json.GetProperty("spans").EnumerateArray());
        Assert.All(json.GetProperty("spans").EnumerateArray(), span =>
            Assert.InRange(span.At("confidence"), 1e-6, tokens[(int)span.At("start")] + 1e-9)
        );
    }

    [Fact]
    public void A_row_keeps_a_confidence_of_its_own()
    {
        using var folder = new TemporaryFolder();
        var tagger = Tagger.Train(Corpus.From(Spans(1, 80, SpanScheme.Bio)));
        var rows = Corpus.Open(folder.Write("in", """{"tokens":["a"],"logProbability":-1,"confidence":0.7}"""));
        using var output = new MemoryStream();

        tagger.TagCorpus(rows, output);

        Assert.Equal(0.7, JsonElement.Parse(output.ToArray()).At("confidence"));
        Assert.Contains("`prefix`", Assert.ThrowsAny<HmmException>(() => tagger.TagCorpus(rows, output, Sure)).Message);
    }

    [Fact]
    public void The_calibration_error_is_the_mean_gap_of_the_bins()
    {
        var tagger = FromJson(
            """
            {"start": {"X": 0.5, "Y": 0.5}, "transitions": {"X": {"X": 0.5, "Y": 0.5}, "Y": {"X": 0.5, "Y": 0.5}},
             "emissions": {"X": {"a": 0.75, "b": 0.25}, "Y": {"a": 0.25, "c": 0.75}}}
            """
        );

        // An a is X with 0.75, and right one time in two. The others are sure, and right two times in three.
        var result = tagger.Evaluate(CorpusOf("a/X a/Y", "b/X c/Y c/X"));

        Assert.Equal([2, 3], result.Reliability.Select(bin => bin.Tokens));
        AssertClose(((2 * 0.25) + (3 / 3.0)) / 5, result.CalibrationError.Value);
    }

    private static IEnumerable<Sentence> Spans(int seed, int count, SpanScheme scheme) =>
        RandomSentences(new Random(seed), count, "B-N", "I-N", "O")
            .Select(one => one with { Tags = TagSpan.ToTags(TagSpan.FromTags(one.Tags), one.Tokens.Count, scheme) });
}
