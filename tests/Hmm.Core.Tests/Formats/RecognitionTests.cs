using Hmm.Data;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class RecognitionTests
{
    [Theory]
    [InlineData("the/D dog/N\n", "slash", "the/D dog/N")]
    [InlineData("the_D a/b_N\n", "slash", "the/D a/b/N")]
    [InlineData("the DT\ndog NN\n", "columns", "the/DT dog/NN")]
    [InlineData("the dt\ndog nn\n\nit pp\n", "columns", "the/dt dog/nn | it/pp")]
    [InlineData("the\t\tD\nelephant\tN\nran\tV\n", "columns", "the/D elephant/N ran/V")]
    [InlineData("the\ndog\n\nit\n", "columns", "the dog | it")]
    [InlineData("word\tNN\ntag\tNN\n", "columns", "word/NN tag/NN")]
    [InlineData("B-PER\tAda\nO\tran\n", "columns", "Ada/B-PER ran/O")]
    [InlineData("1\tA\n2\tB\n3\tA\n", "columns", "1/A 2/B 3/A")]
    [InlineData("x y x\nx y y\n", "lines", "x y x | x y y")]
    [InlineData("x y x\n\nx y y\n\n", "lines", "x y x | x y y")]
    [InlineData("Mr. Li ran .\n", "lines", "Mr. Li ran .")]
    [InlineData("hello\n", "lines", "hello")]
    [InlineData("http://a.example/b\n", "lines", "http://a.example/b")]
    [InlineData("Li ran. We [the rest] sat.\n", "text", "Li ran . | We [ the rest ] sat .")]
    [InlineData(
        "Well, word, that is all.\nYes, it is, now.\n",
        "text",
        "Well , word , that is all . | Yes , it is , now ."
    )]
    [InlineData("[PER Jo Li] saw [LOC Oslo ], [1]\n", "brackets", "Jo/B-PER Li/I-PER saw/O Oslo/B-LOC ,/O [1]/O")]
    [InlineData("{\"words\": [\"a\", 7], \"ner_tags\": [0, 12]}\n", "jsonl", "a/0 7/12")]
    [InlineData("{\"tags\": [\"X\", null], \"tokens\": [\"\\u00e9\", \"b\"]}\n", "jsonl", "é/X b")]
    [InlineData("WORD;TAG\na;X\n;\nb,c;Y\n", "csv", "a/X | b,c/Y")]
    [InlineData("word\ttag\n\"\tX\na\tY\n\"\tX\n", "csv", "\"/X a/Y \"/X")]
    [InlineData("Token\tLabel\n\"\"\"\"\tX\n", "csv", "\"/X")]
    [InlineData("My corpus,,\n,,\nsent_id,token,label\n1,a,X\n,,\n\n1,b,Y\n2, c ,X,\n", "csv", "a/X b/Y | c/X")]
    [InlineData(
        "sep=;\r\nid;word;tag;note\r\n1;a;X;\"two\r\nlines\"\r\n1;b;Y;\r\n2;c;X;\r\n2;d;X;\r\n",
        "csv",
        "a/X b/Y | c/X d/X"
    )]
    [InlineData("sentence,word,tag\n1,a,X\nsentence,word,tag\n1,b,Y\n", "csv", "a/X | b/Y")]
    [InlineData("He said [I think so] and left .\n", "lines", "He said [I think so] and left .")]
    [InlineData("[the man] and [the dog] , [the end]\n", "lines", "[the man] and [the dog] , [the end]")]
    [InlineData("[person Jo] ran\n", "brackets", "Jo/B-person ran/O")]
    [InlineData("[GENE a] and [GENE b]\n", "brackets", "a/B-GENE and/O b/B-GENE")]
    [InlineData("x/_ y/A x/_\n", "slash", "x y/A x")]
    [InlineData("the/at dog/nn runs/vbz\n", "slash", "the/at dog/nn runs/vbz")]
    [InlineData("Word POS\nthe DT\ndog NN\n", "columns", "the/DT dog/NN")]
    [InlineData("id  tag word\n1 x a\nid tag word\n1 y b\n", "columns", "a/x | b/y")]
    [InlineData("doc_id,sentence_id,word,tag\n1,1,a,X\n1,1,b,Y\n2,1,c,X\n,,d,Y\n", "csv", "a/X b/Y | c/X d/Y")]
    [InlineData("word,Document\na,1\n,\nb,1\nc,2\n", "csv", "a | b | c")]
    [InlineData("id,text\n1,a\n2,b\n", "csv", "a b")]
    public void A_format_is_found_from_the_text(string text, string format, string read)
    {
        Assert.Equal(format, Of(text).Input.Blocks().First().Layout.Format);
        Assert.Equal(read, Of(text).Show());
    }

    [Theory]
    [InlineData(
        "a DT O\nNew York NNP O\nb NN O\n",
        "f:2: expected 3 columns and found 4",
        "separate the columns with tabs"
    )]
    [InlineData("a\tX\nb\nc\tY\n", "f:2: expected 2 columns and found 1", "same columns")]
    [InlineData("a/X b/Y\nc/X d e/Y\n", "f:2: \"d\" has no tag", "word/TAG")]
    [InlineData("[PER a] b\n[LOC c d\n", "f:2: a span is not closed", "[TYPE some words]")]
    [InlineData("word,tag\na,X\n\",Y\nb,X\n\",Y\n", "f:3: a quotation mark is out of place", "double those inside")]
    [InlineData("word,tag\na,X\n\"b\"c,Y\n", "f:3: a quotation mark is out of place", "double those inside")]
    [InlineData("word,tag\na,X\n1,000,Y\n", "f:3: expected 2 cells and found 3", "in quotation marks")]
    [InlineData("the,DT\ndog,NN\nran,VB\n", "f:1: this reads as CSV, but no header", "sentence,word,tag")]
    [InlineData(
        "{\"tokens\": [\"a\"]}\n{\"tokens\": [\"a\"], \"tags\": [1, 2]}\n",
        "f:2: there are 1 tokens and 2 tags",
        "every token"
    )]
    [InlineData("a;X\n\"\"\nb;Y\nc;X\n\"\"\n", "f:1: this reads as CSV, but no header", "sentence,word,tag")]
    [InlineData(
        "// mine\n{\"tokens\": [\"a\"]}\n{\"tokens\": [\"b\"]}\n",
        "f:1: \"// mine\" is not a sentence in JSON",
        "on a line"
    )]
    [InlineData("[\n  {\n    \"tokens\": [\"a\"]\n  }\n", "f:1: this JSON is cut short", "Export it again")]
    [InlineData("id;Review\n1;The dog runs.\n", "f:1: these rows have no", "`textColumn` the one with the text")]
    [InlineData("sent word tag\n1 a X\n2 b Y\n", "f:1: a column such as \"sent\"", "tabs or commas")]
    public void A_broken_row_is_named_with_its_cause_and_a_remedy(string text, string start, string remedy)
    {
        Assert.StartsWith(start, Of(text).Refusal());
        Assert.Contains(remedy, Of(text).Refusal());
    }

    [Theory]
    [InlineData("he/she and/or 1/2\n", "slash")]
    [InlineData("snake_case\n", "slash")]
    [InlineData("TCP/IP I/O\n", "slash")]
    [InlineData("He told [BBC News] so .\n", "brackets")]
    [InlineData("x y x\nx x y\n\ny y x\nx y y\n", "columns")]
    [InlineData("the dog runs\na cat sleeps\n\nthe cat runs\n", "columns")]
    [InlineData("I love NYC\nI saw IBM\n", "columns")]
    public void What_might_be_tags_stays_words_with_a_note_unless_tags_are_needed(string text, string rival)
    {
        List<string> said = [];
        Assert.Equal(
            text.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            Of(text, new() { Say = said.Add }).Sentences().Select(sentence => string.Join(' ', sentence.Tokens))
        );
        Assert.EndsWith($"give `format` {rival}.", Assert.Single(said));
        Assert.Equal(rival, Of(text).Input.Blocks(new Selection(TagUse.Required)).First().Layout.Format);
    }

    [Fact]
    public void CoNLL_U_sentences_with_no_blank_line_between_them_are_not_merged() =>
        Assert.StartsWith(
            "f:3: word 1 stands inside a sentence",
            Of(Row(1, "a") + Row(2, "b") + Row(1, "c")).Refusal()
        );

    [Theory]
    [InlineData("xpos", "dogs/NNS in/IN")]
    [InlineData("5", "dogs/NNS in/IN")]
    [InlineData("upos+feats", "dogs/NOUN|Number=Plur in/ADP")]
    public void A_CoNLL_U_field_is_chosen_by_name_or_number(string column, string read) =>
        Assert.Equal(
            read,
            Of(Row(1, "dogs", "NOUN", "NNS", "Number=Plur") + Row(2, "in", "ADP", "IN"), new() { Column = column })
                .Show()
        );

    [Fact]
    public void Several_fields_that_might_be_the_tags_are_named_instead_of_guessed()
    {
        const string Text = """{"tokens": ["a"], "pos_tags": [3], "ner_tags": ["O"]}""";
        Assert.Contains(
            "`column` the field that holds them, such as \"pos_tags\", \"ner_tags\"",
            Assert.ThrowsAny<HmmException>(() => Tagger.Train(Of(Text))).Message
        );
        Assert.Equal(["3"], Tagger.Train(Of(Text, new() { Column = "pos_tags" })).Tags);
    }

    [Fact]
    public void No_format_is_guessed_from_blank_lines_alone() =>
        Assert.Contains("Name the `format`", Of(new string('\n', 3 << 20) + "a/X\n").Refusal());

    [Fact]
    public void Files_that_are_alike_are_described_once()
    {
        using var folder = new TemporaryFolder();
        string first = folder.Write("1", "a/X\n");
        folder.Write("2", "b/Y\n");
        List<string> said = [];
        Assert.Equal("a/X | b/Y", Corpus.Open(folder.Root, new() { Say = said.Add }).Show());
        Assert.Equal([$"{first}: reading slash, as word/TAG, utf-8"], said);
    }

    [Theory]
    [InlineData("1\ta\tl\tX\t_\t_\t_\t_\t_\t_\n", 3)]
    [InlineData("a\tl\tX\n", 2)]
    [InlineData("word,lemma,tag\na,l,X\n", 2)]
    [InlineData("""{"tokens": ["a"], "features": [["l"]], "tags": ["X"]}""", 2)]
    public void Further_columns_are_read_in_every_format_that_has_them(string text, int column)
    {
        var sentence = Of(text).Sentences([column]).Single();
        Assert.Equal(("a", "l", "X"), (sentence.Tokens[0], sentence.Features[0][0], sentence.Tags[0]));
    }
}
