using Hmm.Data;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

/// <summary>Marginals that come in windows are those of the whole lattice, which posterior decoding has.</summary>
public class LongMarginalTests
{
    [Theory]
    [InlineData(ModelKind.Bigram, false)]
    [InlineData(ModelKind.Trigram, false)]
    [InlineData(ModelKind.Trigram, true)]
    [InlineData(ModelKind.Crf, false)]
    [InlineData(ModelKind.Crf, true)]
    public void A_long_sentence_has_the_marginals_of_its_whole_lattice(ModelKind kind, bool keepTags)
    {
        var random = new Random(1);
        var model = Tagger.Train(Corpus.From(RandomSentences(random, 200, "O", "B-X", "B-Y")), new() { Kind = kind });
        string[] words = random.GetItems<string>(["a", "b", "c", "d", "e", "new"], Limits.MarginalTokens + 1);
        var sentence = new Sentence(words, [.. words.Select((_, i) => i % 7 == 0 ? "O" : null)]);
        var options = new TagOptions
        {
            Marginals = true,
            Confidence = true,
            KeepTags = keepTags,
            Exact = true,
        };

        var windowed = model.Tag(sentence, options);
        var whole = model.Tag(sentence, options with { Decoder = Decoding.Posterior });

        Assert.Equal(words.Length, windowed.Marginals.Count);
        foreach (var (i, row) in whole.Marginals.Index())
        {
            Assert.All(row, tag => AssertClose(tag.Value, windowed.Marginals[i].GetValueOrDefault(tag.Key), 1e-7));
            Assert.Equal(windowed.Marginals[i][windowed.Tags[i]], windowed.Confidence[i]);
        }

        Assert.Equal(windowed.Spans.Select(LeastSure), windowed.SpanConfidence);

        double LeastSure(TagSpan span) =>
            Enumerable.Range(span.Start, span.End - span.Start).Min(token => windowed.Confidence[token]);
    }

    [Theory]
    [InlineData(Decoding.Viterbi)]
    [InlineData(Decoding.Filter)]
    public void Past_a_million_letters_each_has_its_confidence(Decoding decoder)
    {
        // The letters do not depend on each other, so an A is X with probability 0.8 and a C is Y with 0.8.
        var model = FromJson(
            """
            { "start": { "X": 0.5, "Y": 0.5 },
              "transitions": { "X": { "X": 0.5, "Y": 0.5 }, "Y": { "X": 0.5, "Y": 0.5 } },
              "emissions": { "X": { "A": 0.8, "C": 0.2 }, "Y": { "A": 0.2, "C": 0.8 } } }
            """
        );
        var genome = Formats.Files.Of($">one\n{new string('A', 600_000)}{new string('C', 500_000)}\n");
        using var output = new MemoryStream();
        model.TagCorpus(genome, output, new() { Confidence = true, Decoder = decoder });

        var confidence = System.Text.Json.JsonElement.Parse(output.ToArray()).GetProperty("confidence");
        Assert.Equal(1_100_000, confidence.EnumerateArray().Count(one => Math.Abs(one.GetDouble() - 0.8) < 1e-9));
    }
}
