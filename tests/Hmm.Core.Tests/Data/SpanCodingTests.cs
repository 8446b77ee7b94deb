using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Data;

public class SpanCodingTests
{
    [Theory]
    [InlineData(SpanScheme.Iob1, "I-A I-A B-A O I-B")]
    [InlineData(SpanScheme.Bio, "B-A I-A B-A O B-B")]
    [InlineData(SpanScheme.Bioes, "B-A E-A S-A O S-B")]
    [InlineData(SpanScheme.Io, "I-A I-A I-A O I-B")]
    public void Each_scheme_is_written_read_and_recognised(SpanScheme scheme, string tags)
    {
        TagSpan[] spans = [new("A", 0, 2), new("A", 2, 3), new("B", 4, 5)];
        Assert.Equal(tags.Split(' '), TagSpan.ToTags(spans, 5, scheme));
        var model = Tagger.Train(Corpus.From([new Sentence(["a", "b", "c", "d", "e"], tags.Split(' '))]));
        Assert.Equal(scheme, model.Model.Tags.Scheme);
        Assert.Equal(scheme == SpanScheme.Io ? [new("A", 0, 3), spans[2]] : spans, model.Tag(Parse("a b c d e")).Spans);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    [InlineData(2, 5)]
    public void A_span_that_overlaps_is_empty_or_sticks_out_is_refused(int start, int end)
    {
        TagSpan[] spans = [new("PER", 0, 2), new("LOC", start, end)];
        var error = Assert.Throws<HmmException>(() => TagSpan.ToTags(spans, 4, SpanScheme.Bio));
        Assert.Contains($"from {start} to {end}", error.Message);
    }

    [Fact]
    public void Spans_are_not_written_without_a_scheme() =>
        Assert.ThrowsAny<HmmException>(() => TagSpan.ToTags([new("PER", 0, 1)], 1, SpanScheme.None));
}
