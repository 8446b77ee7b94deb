using System.IO.Compression;
using System.Text;
using Hmm.Formats.Parquet;
using Hmm.Formats.Sources;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

/// <summary>The less usual ways in which tools write the shapes that Hmm reads.</summary>
public class ExportVariantTests
{
    private const string Tagged = "Tom/B-PER likes/O Rome/B-LOC";
    private const string WebAnno = "#FORMAT=WebAnno TSV 3.3";

    [Theory]
    [InlineData("""{"id": 1, "data": "Tom likes Rome", "label": [[0, 3, "PER"], [10, 14, "LOC"]]}""")]
    [InlineData("""{"text": "Tom likes Rome", "ents": {"start": [0, 10], "end": [3, 14], "label": ["PER", "LOC"]}}""")]
    [InlineData("""{"data": {"from": "web", "ner": "Tom likes Rome"}, "ents": [[0, 3, "PER"], [10, 14, "LOC"]]}""")]
    [InlineData("""{"a": {"text": "Tom likes Rome", "ents": [[0, 3, "PER"], [10, 14, "LOC"]]}}""")]
    [InlineData("id|text|ents\n1|Tom likes Rome|[[0, 3, 'PER'], [10, 14, 'LOC']]\n")]
    [InlineData("TOKEN\tNE-COARSE\tMISC\n# id = 1\nTom\tB-PER\t_\nlikes\tO\t_\nRome\tB-LOC\tEndOfLine\n")]
    [InlineData("NNP\tTom\tB-PER\nVBZ\tlikes\tO\nNNP\tRome\tB-LOC\n")]
    public void Words_and_spans_are_found_under_other_names(string file) => Assert.Equal(Tagged, Of(file).Show());

    [Fact]
    public void A_first_token_that_is_spelt_like_a_header_stays_a_token() =>
        Assert.Equal("Word/B-ORG likes/O Rome/B-LOC", Of("Word\tNNP\tB-ORG\nlikes\tVBZ\tO\nRome\tNNP\tB-LOC\n").Show());

    [Fact]
    public void Parquet_with_an_empty_page_and_integer_labels_within_spans_is_read()
    {
        var corpus = Corpus.Open(Input("documents/lz4-spans.parquet"));
        Assert.Equal(Tagged, corpus.Show());
        Assert.Contains("\"note\":null", Tagger.Train(corpus).Tagged(corpus, "jsonl"));
    }

    [Fact]
    public void Parquet_with_more_rows_than_it_says_is_refused()
    {
        using var input = File.OpenRead(Input("documents/rows.parquet"));
        var footer = Footer.Read("f", input);
        footer.RowGroups.ForEach(group => group[RowGroup.NumRows] = 0);
        using var output = new ExtendedFile(Stream.Null);
        output.Begin("f", footer);
        Assert.StartsWith("f: this Parquet file has", Assert.Throws<HmmException>(() => output.Add("{}"u8)).Message);
    }

    [Fact]
    public void A_comment_names_the_columns_of_the_vertical_format() =>
        Assert.Equal(
            "Tom/N ran/V",
            Of("<!-- #vrt positional-attributes: word ref lemma pos -->\n<s>\nTom\t1\tTom\tN\nran\t2\trun\tV\n</s>\n")
                .Show()
        );

    [Fact]
    public void Ids_without_digits_part_sentences() =>
        Assert.Equal(
            "a/X b/Y c/X d/Y | e/X f/Y g/X",
            Of("one\ta\tX\none\tb\tY\none\tc\tX\none\td\tY\ntwo\te\tX\ntwo\tf\tY\ntwo\tg\tX\n").Show()
        );

    [Theory]
    [InlineData("\r")]
    [InlineData("\r\n ")]
    public void Standoff_annotations_may_have_any_line_ends(string end)
    {
        byte[] spans = Encoding.UTF8.GetBytes($"T1\tPER 0 3\tTom{end}T2\tLOC 10 14\tRome{end}");
        var files = Standoff.Paired([
            new CorpusFile("a.ann", () => new MemoryStream(spans)),
            new CorpusFile("a.txt", () => new MemoryStream([.. "Tom likes Rome"u8])),
        ]);
        Assert.Equal(Tagged, new Corpus([.. files], null).Show());
    }

    [Fact]
    public void Offsets_may_count_a_line_end_as_one_character() =>
        Assert.Equal(
            "Hi/O ./O | Tom/B-PER ran/O",
            Of("""{"text": "Hi.\r\nTom ran", "spans": [{"start": 4, "end": 7, "label": "PER", "text": "Tom"}]}""")
                .Show()
        );

    [Theory]
    [InlineData("""{"text": "Tom ran", "spans": [[0, 3, "PER"]]}""", false)]
    [InlineData("""{"text": "Tom ran"}""", true)]
    public void Spans_may_start_far_down_and_their_lack_is_told(string last, bool warns)
    {
        List<string> said = [];
        string rows = Repeat("{\"text\": \"It rained\"}\n", 400) + last;
        var tagger = Tagger.Train(Of(rows, new() { Column = "spans", Say = said.Add }));

        Assert.Equal(warns, tagger.Model.Tags.Find("B-PER") < 0);
        Assert.Equal(warns, said.Exists(line => line.StartsWith("f:1: no document has", StringComparison.Ordinal)));
    }

    [Fact]
    public void Comments_whose_value_clings_to_them_are_told_of()
    {
        List<string> said = [];
        Tagger.Train(Of("#id=1\tweb\na\tX\nb\tY\n\n#id=2\tweb\nc\tX\nd\tY\n", new() { Say = said.Add }));
        Assert.Contains(said, line => line.StartsWith("f:1: \"#id\" is read as a word", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData($"{WebAnno}\n\n#Text=Tom\n1-1,0-3,Tom,PER\n", "f:4: this WebAnno TSV has been saved again")]
    [InlineData($"\"{WebAnno}\"\n\n\"1-1\"\t\"0-3\"\t\"Tom\"\n", "f:1: this WebAnno TSV has been saved again")]
    [InlineData("// exported\n[\n {\n  \"tokens\": [\"a\"]\n }\n]\n", "f:1: .* is not a sentence in JSON")]
    [InlineData("""[[["Tom", "B-PER"], ["ran", "O"]]]""", "f:1: .* is not a sentence in JSON")]
    [InlineData("""[[1, "Tom ran."], [2, "It rained."]]""", "f:1: .* is not a sentence in JSON")]
    [InlineData("""{"text": "cut \ud83d"}""", "f:1: this row's text has half of a character")]
    public void What_cannot_be_read_is_not_taken_for_words(string file, string refusal) =>
        Assert.Matches(refusal, Of(file).Refusal());

    [Fact]
    public void A_zip_archive_of_an_unknown_method_is_not_just_called_damaged()
    {
        const byte Lzma = 14;
        byte[] bytes = Bytes(output =>
        {
            using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
            using var entry = zip.CreateEntry("a.txt").Open();
            entry.Write("a/X b/Y\n"u8);
        });
        bytes[8] = bytes[bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + 10] = Lzma;
        Assert.Contains("another method than Deflate", Of(bytes).Refusal());
    }
}
