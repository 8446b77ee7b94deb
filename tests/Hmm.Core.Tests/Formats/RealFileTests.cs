using System.Text;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

/// <summary>What published corpora and spreadsheets hold, each on a few lines made up for the purpose.</summary>
public class RealFileTests
{
    [Theory]
    [InlineData("# # B-NP\n5 CD I-NP\n\nup RB O\n", "#/B-NP 5/I-NP | up/O")]
    [InlineData("#monday\t#\nagain\tR\n\n#\tG\n", "#monday/# again/R | #/G")]
    [InlineData("# sent_id = 1\n# a note\nhi\tO\nyou\tO\n", "hi/O you/O")]
    [InlineData("# sent_id = 1\nhi UH x O\nyou PRP x O\n", "hi/O you/O")]
    public void A_line_that_starts_with_a_hash_is_a_token_or_a_comment_as_it_shows(string text, string read) =>
        Assert.Equal(read, Of(text).Show());

    [Fact]
    public void A_line_with_one_tab_ends_a_sentence_and_invisible_characters_stay_in_words() =>
        Assert.Equal("a\uFEFFb/O | \uFEFFc/O d\u200B/O", Of("a\uFEFFb\tO\n\t\n\uFEFFc\tO\nd\u200B\tO\n").Show());

    [Fact]
    public void A_word_may_be_a_no_break_space_and_a_tag_punctuation() =>
        Assert.Equal("\u00A0/G !/, @me/@", Of("\u00A0\tG\n!\t,\n@me\t@\n").Show());

    [Fact]
    public void The_word_and_the_tag_are_found_among_numbers_and_notes() =>
        Assert.Equal(
            "Ida/B-PER bor/O i/O Ribe/I-LOC",
            Of(
                    "# text = Ida bor i Ribe\n1\tIda\tB-PER\tB-PER#O\tkim\n2\tbor\tO\tO#O\tkim\n"
                        + "3\ti\tO\tO#O\tkim\n4\tRibe\tI-LOC\tI-LOC#O\tkim\n"
                )
                .Show()
        );

    [Fact]
    public void Words_may_hold_spaces_and_held_out_tags_may_be_new()
    {
        var tagger = Tagger.Train(Of(Row(1, "học sinh", "NOUN") + Row(2, "đi", "VERB")));
        Assert.Equal(0.5, tagger.Evaluate(Of(Row(1, "học sinh", "NOUN") + Row(2, "đi", "AUX"))).Accuracy);
    }

    [Fact]
    public void Ranges_and_empty_nodes_are_not_tagged_and_come_back_untouched()
    {
        static string Text(string first, string second) =>
            "# text = won't\n"
            + Row("1-2", "won't")
            + Row(1, "wo", first)
            + Row(2, "n't", second)
            + Row("2.1", "go", "X");
        Assert.Equal(Text("AUX", "PART"), Tagger.Train(Of(Text("AUX", "PART"))).Tagged(Of(Text("_", "_"))));
    }

    [Fact]
    public void Slashes_may_stand_inside_words_and_a_map_may_differ_in_case() =>
        Assert.Equal(
            "\n\tcats/NOUN and/or/CONJ 1/2/NUM\n",
            Of("\n\tcats/nns and/or/cc 1/2/cd\n")
                .Convert(
                    "slash",
                    map: new()
                    {
                        ["NNS"] = "NOUN",
                        ["CC"] = "CONJ",
                        ["CD"] = "NUM",
                    }
                )
        );

    [Fact]
    public void A_book_may_be_hard_wrapped_with_CRLF_and_not_UTF_8() =>
        Assert.Equal(
            "The café was shut , so Mr. Hale walked on to the quay . | It rained . | Part two",
            Of(
                    Encoding.Latin1.GetBytes(
                        "The café was shut, so Mr.\r\nHale walked on to the\r\nquay. It rained.\r\n\r\nPart two\r\n"
                    )
                )
                .Show()
        );

    [Theory]
    [InlineData("-DOCSTART- -X- -X- O\n\n")]
    [InlineData("-DOCSTART- -DOCSTART- O\n")]
    [InlineData("-docstart- O\n")]
    [InlineData("-DOCSTART-\n\n")]
    public void A_document_mark_is_no_token_and_ends_a_sentence(string mark) =>
        Assert.Equal(
            "José/I-PER Ana/B-PER | sí/O",
            Of(Encoding.Latin1.GetBytes($"{mark}José N I-PER\nAna N B-PER\n{mark}sí R O\n")).Show()
        );

    [Fact]
    public void A_sentence_may_be_longer_than_a_block() =>
        Assert.Equal(
            [30_000, 1],
            Of(Repeat("word O\n", 30_000) + "\nend O\n").Sentences().Select(sentence => sentence.Tokens.Count)
        );

    [Fact]
    public void A_sentence_column_may_be_filled_only_on_first_rows_and_no_word_is_special() =>
        Assert.Equal(
            "NA/O null/O | \"/O ,/O",
            Of("Sentence #,Word,POS,Tag\nSentence: 1,NA,NN,O\n,null,NN,O\nSentence: 2,\"\"\"\",``,O\n,\",\",\",\",O\n")
                .Show()
        );

    [Theory]
    [Trait("Category", "Shared")]
    [InlineData("ewt/train.conllu", 204_577, 17)]
    [InlineData("lithuanian/train.conllu", 17_508, 17)]
    [InlineData("vietnamese/train.conllu", 20_215, 17)]
    [InlineData("twpos/train.conll", 14_619, 25)]
    [InlineData("brown", 1_161_192, 472)]
    [InlineData("conll2000/train.txt", 188_059, 22)]
    [InlineData("ner-danish/train.iob2", 80_378, 7)]
    [InlineData("wnut17/train.conll", 62_730, 13)]
    public void A_published_corpus_trains_with_no_flag_on_exactly_its_tokens(string path, int tokens, int tags)
    {
        var corpus = Corpus.Open(Repository.Shared("corpora/" + path));
        Assert.Equal(tokens, corpus.Sentences().Sum(sentence => sentence.Tokens.Count));
        Assert.Equal(tags, Tagger.Train(corpus).Tags.Count);
    }
}
