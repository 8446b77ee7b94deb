using System.Text;
using Hmm.Data;
using Hmm.Formats;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class SkippingTests
{
    [Theory]
    [InlineData("a\tX\n\nb\tX\nbad\tX\tX\nb\tX\n\nc\tY\n", 4)]
    [InlineData("a/X\nb/X bad b/X\nc/Y\n", 2)]
    [InlineData("{\"tokens\":[\"a\"],\"tags\":[\"X\"]}\n{\"tokens\":[\n{\"tokens\":[\"c\"],\"tags\":[\"Y\"]}\n", 2)]
    [InlineData("sentence,word,tag\n1,a,X\n2,b,X\n2,\",X\n2,b,X\n3,c,Y\n", 4)]
    [InlineData("sentence,word,tag\n1,a,X\n2,\",X\n2,b,X\n3,c,Y\n", 3)]
    [InlineData("sentence,word,tag\n1,a,X\n2,\",X\n,b,X\n3,c,Y\n", 3)]
    [InlineData("word,tag\nb,X,X\nb,X\n,\na,X\n,\nc,Y\n", 2)]
    public void Only_the_sentence_with_the_broken_row_is_left_out_and_it_is_listed(string text, int line)
    {
        List<string> said = [];
        Assert.Equal("a/X | c/Y", Of(text, new() { SkipInvalid = true, Say = said.Add }).Show());
        Assert.StartsWith($"skipped f:{line}: ", said[1]);
        Assert.Equal("Left out 1 invalid sentence.", said[2]);
    }

    [Fact]
    public void A_line_that_cannot_be_decoded_can_be_skipped() =>
        Assert.Equal("é/X | ü/Y", Of([.. "é/X\n"u8, 0xE9, .. "/X\nü/Y\n"u8], new() { SkipInvalid = true }).Show());

    [Fact]
    public void A_missing_tag_costs_its_sentence_only_where_tags_are_needed()
    {
        string text = Row(1, "a", "X") + "\n" + Row(1, "b") + "\n";
        Assert.Equal(["X"], Tagger.Train(Of(text, new() { SkipInvalid = true, NeedsTags = true })).Tags);
        Assert.Equal("a/X | b", Of(text, new() { SkipInvalid = true }).Show());
    }

    [Fact]
    public void A_wrong_column_is_not_skipped_sentence_by_sentence() =>
        Assert.Contains("there is no column", Of("a\tX\n", new() { SkipInvalid = true, Column = "9" }).Refusal());

    [Fact]
    public void A_token_may_have_64_KiB_and_no_more()
    {
        string longest = new('a', Limits.TokenBytes);
        Assert.Equal($"b/X | {longest}/X", Of($"b/X\n{longest}/X\n").Show());
        Assert.Matches("^f:2: the token .* the limit is 64 KiB", Of($"b/X\n{longest}a/X\n").Refusal());
    }

    [Fact]
    public void A_sentence_may_have_a_million_tokens_and_no_more()
    {
        string longest = Repeat("a ", Limits.SentenceTokens);
        Assert.Equal(
            Limits.SentenceTokens,
            Of(longest).Input.Batches(new Selection(TagUse.Ignored)).Single().TokenCount
        );
        Assert.StartsWith("f:1: this sentence has over a million tokens", Of(longest + "a").Refusal());
    }

    [Fact]
    public void A_packed_corpus_is_limited_by_its_unpacked_size()
    {
        byte[] packed = Gzip(Encoding.UTF8.GetBytes(Repeat("a/X\n", 100_000)));
        Assert.Throws<TooLargeException>(() => Of(packed, new() { MaxBytes = 399_999 }).Input.Blocks().Count());
        Assert.Equal(400_000, Of(packed, new() { MaxBytes = 400_000 }).Input.Blocks().Sum(block => block.Text.Length));
    }

    [Fact]
    public void A_survey_counts_what_is_sound_and_lists_what_is_odd()
    {
        var summary = CorpusInspector.Of(Of("a\tB-X\nb\u200B\tI-X\n\nc\tB-X\n\nbroken\n\ncafÃ©\tI-X\n").Input);
        Assert.Equal(
            ("columns", 3L, 4L, 2, SpanScheme.Bio),
            (summary.Format, summary.Sentences, summary.Tokens, summary.Tags, summary.Scheme.Value)
        );
        Assert.Equal(["f:2", "f:6", "f:8", "f:8"], summary.Suspicious.Select(odd => odd.Examples[0][..3]).Order());
    }
}
