using System.Text;
using System.Text.Json;
using Hmm.Data;
using Hmm.Formats;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class WritingTests
{
    private static readonly Tagger Pos = Tagger.Train(Of("the/D dog/N\n"));

    [Theory]
    [InlineData("# id = 1\r\nthe\tx\r\ndog\ty \r\n\r\n\r\n", "# id = 1\r\nthe\tx\tD\r\ndog\ty\tN \r\n\r\n\r\n")]
    [InlineData("the  1 N\ndog  2 N\n", "the  1 D\ndog  2 N\n")]
    [InlineData("the\tN\nthe\tN\ndog\t\n", "the\tD\nthe\tD\ndog\tN\n")]
    [InlineData("the\ndog\n", "the\tD\ndog\tN\n")]
    [InlineData("\tthe_X  dog_Y\n\n", "\tthe_D  dog_N\n\n")]
    [InlineData("the dog\n", "the/D dog/N\n")]
    [InlineData(
        "Title\nSentence;Word;Note\n1;\"the\";\"a;\nb\"\n;;\n1;dog;007\n",
        "Title\nSentence;Word;Note;tag\n1;\"the\";\"a;\nb\";D\n;;\n1;dog;007;N\n"
    )]
    [InlineData("word,tag,n\r\nthe,,1\r\ndog,\"D\",2\r\n", "word,tag,n\r\nthe,D,1\r\ndog,N,2\r\n")]
    [InlineData("word,tag\nthe,O\ndog,O\n", "word,tag,predicted\nthe,O,D\ndog,O,N\n")]
    [InlineData("word,tag\n", "word,tag,predicted\n")]
    [InlineData("Word POS\nthe N\ndog N\n", "Word POS\nthe D\ndog N\n")]
    [InlineData("Word NER\r\nthe O\r\ndog O\r\n", "Word NER tag\r\nthe O D\r\ndog O N\r\n")]
    public void Tagging_changes_or_adds_the_tags_and_keeps_all_else(string input, string output) =>
        Assert.Equal(output, Pos.Tagged(Of(input)));

    [Fact]
    public void Other_JSON_fields_come_back_byte_for_byte()
    {
        const string Kept =
            """ "id": 12345678901234567890.50, "tokens": ["the", "\u0064og"],"""
            + """ "spans": [{"by": "me"}], "ner_tags": [0, 0]""";
        Assert.StartsWith(
            "{" + Kept.TrimStart() + ""","tags":["D","N"],"logProbability":""",
            Pos.Tagged(Of("""{"tags": null,""" + Kept + "}"))
        );
    }

    [Fact]
    public void Tagging_JSON_again_leaves_nothing_of_the_tagging_before()
    {
        string first = Pos.Tagged(Of("the dog\n"), options: new() { Nbest = 2, Marginals = true });
        using var again = JsonDocument.Parse(Pos.Tagged(Of(first)));
        Assert.Equal(
            ["tokens", "tags", "logProbability"],
            again.RootElement.EnumerateObject().Select(field => field.Name)
        );
    }

    [Fact]
    public void Joined_fields_go_back_to_their_own_places()
    {
        string gold = Row(1, "dogs", "NOUN", "NNS", "Case=Nom|Number=Plur") + Row(2, "in", "ADP", "IN");
        var tagger = Tagger.Train(Of(gold, new() { Column = "upos+feats" }));
        Assert.Equal(gold, tagger.Tagged(Of(Row(1, "dogs", xpos: "NNS") + Row(2, "in", xpos: "IN", feats: "Old=Yes"))));
        Assert.Equal(
            "# sent_id = 1\n# text = dogs\n" + Row(1, "dogs", "NOUN", "_", "Case=Nom|Number=Plur") + "\n",
            tagger.Tagged(Of("dogs\n"), "conllu")
        );
    }

    [Theory]
    [InlineData("the\tD\ndog\tN\n")]
    [InlineData("word,tag\nthe,D\ndog,N\n")]
    public void A_further_column_is_never_written_over(string text)
    {
        var selection = new Selection(TagUse.Ignored) { Features = [2], Writing = Pos.Model.Tags };
        var block = Of(text).Input.Blocks().Single();
        Assert.Equal(0, block.Parse(selection)[0].Tokens[0].Place.Length);
        Assert.Contains(
            "read as a feature",
            Assert.Throws<HmmException>(() => block.Parse(selection with { Column = "2" })).Message
        );
    }

    [Fact]
    public void A_CoNLL_U_field_that_is_a_further_column_is_never_written_over()
    {
        var selection = new Selection(TagUse.Ignored) { Features = [4], Writing = Pos.Model.Tags };
        Assert.Contains(
            "read as a feature",
            Assert.Throws<HmmException>(() => Of(Row(1, "a", "X")).Input.Blocks().Single().Parse(selection)).Message
        );
    }

    [Theory]
    [InlineData("New York", "N", "slash")]
    [InlineData("a", "N/V", "slash")]
    [InlineData("New York", "O", "brackets")]
    [InlineData("a\tb", "N", "columns")]
    [InlineData("-DOCSTART-", "N", "columns")]
    [InlineData("a\nb", "N", "conllu")]
    [InlineData(" a", "N", "csv")]
    public void A_format_that_cannot_hold_a_token_says_so(string word, string tag, string format) =>
        Assert.Contains(
            $"the {format} format cannot hold",
            Assert.Throws<HmmException>(() => Corpus.From([new Sentence([word], [tag])]).Convert(format)).Message
        );

    [Fact]
    public void A_cell_that_a_spreadsheet_would_run_stays_text_and_reads_back()
    {
        string csv = Of("=1+1/X +a/X -/-LRB- @me/X '=b/X 's/X =a,b/X\n").Convert("csv");
        Assert.Equal("word,tag\n'=1+1,X\n'+a,X\n'-,'-LRB-\n'@me,X\n''=b,X\n's,X\n\"'=a,b\",X\n,\n", csv);
        Assert.Equal("=1+1/X +a/X -/-LRB- @me/X '=b/X 's/X =a,b/X", Of(csv).Show());
    }

    [Fact]
    public void The_sentences_of_several_files_stay_apart_under_one_header()
    {
        using var folder = new TemporaryFolder();
        var corpus = Corpus.Open([folder.Write("a", "the\tD"), folder.Write("b", "dog\tN")]);
        Assert.Equal("the\tD\n\ndog\tN\n", Pos.Tagged(corpus));
        Assert.Equal("word,tag\nthe,D\n,\ndog,N\n,\n", Pos.Tagged(corpus, "csv"));
    }

    [Theory]
    [InlineData(SpanScheme.Io, "a/I-X b/I-X c/I-X d/O e/I-Y\n")]
    [InlineData(SpanScheme.Iob1, "a/I-X b/I-X c/B-X d/O e/I-Y\n")]
    [InlineData(SpanScheme.Bio, "a/B-X b/I-X c/B-X d/O e/B-Y\n")]
    [InlineData(SpanScheme.Bioes, "a/B-X b/E-X c/S-X d/O e/S-Y\n")]
    public void Spans_are_converted_to_each_scheme(SpanScheme scheme, string written) =>
        Assert.Equal(written, Of("[X a b] [X c] d [Y e]\n").Convert("slash", scheme));

    [Fact]
    public void Brackets_are_written_from_any_scheme_and_only_from_spans()
    {
        Assert.Equal(@"[X a \]] [X c] \[" + "\n", Of("a/B-X ]/E-X c/S-X [/O\n").Convert("brackets"));
        Assert.Contains(
            "\"N\" is not a tag such as B-PER",
            Assert.Throws<HmmException>(() => Of("a/N\n").Convert("brackets")).Message
        );
    }

    [Fact]
    public void An_empty_file_is_not_converted() =>
        Assert.Contains("there are no sentences", Assert.Throws<HmmException>(() => Of("\n").Convert("jsonl")).Message);

    [Fact]
    public void Every_tag_that_a_map_lacks_is_named() =>
        Assert.StartsWith(
            "f:2: the map lacks \"B\", \"C\".",
            Assert
                .Throws<HmmException>(() => Of("a/A\nb/B\nc/C\n").Convert("jsonl", map: new() { ["A"] = "X" }))
                .Message
        );

    [Fact]
    public void A_block_whose_layout_was_stored_as_JSON_parses_the_same()
    {
        var block = Of(Encoding.Latin1.GetBytes("Título\nsentence;word;tag\n1;é;X\n2;b;Y\n")).Input.Blocks().First();
        var layout = JsonSerializer.Deserialize<Layout>(JsonSerializer.Serialize(block.Layout));
        Assert.Equal(
            "é/X",
            Show([(block with { Layout = layout }).Parse(new Selection(TagUse.Required))[0].ToSentence()])
        );
    }
}
