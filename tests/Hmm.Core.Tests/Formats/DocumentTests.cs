using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class DocumentTests
{
    private static readonly Tagger Names = Tagger.Train(Corpus.Open(Input("tagged/with-readme")));

    [Fact]
    public void A_row_keeps_its_bytes_and_gains_its_tags_and_offsets()
    {
        const string Own = """{"n": 12345678901234567890.0, "text": "Holt slept. It rained.", "m": {"a": [ ]}""";
        const string Added = """
            ,"tokens":["Holt","slept",".","It","rained","."],"tags":["B-X","O","O","O","O","O"]
            ,"offsets":[[0,4],[5,10],[10,11],[12,14],[15,21],[21,22]],"sentenceStarts":[0,3]
            ,"spans":[{"type":"X","start":0,"end":1,"offsets":[0,4],"text":"Holt"}]}
            """;
        var tagger = Tagger.Train(Of("Holt/B-X slept/O ./O\nIt/O rained/O ./O\n"));
        Assert.Equal(Own + Added.Replace("\n", "") + "\n", tagger.Tagged(Of(Own + "}")));
    }

    [Theory]
    [InlineData("jsonl")]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("parquet")]
    public void Offsets_give_each_token_whatever_the_text_and_the_container(string kind)
    {
        string[] pieces =
        [
            "Holt",
            "Oslo",
            " ",
            " ",
            ".",
            "\r\n",
            "\r",
            "\n\n",
            "e\u0301",
            "🙂",
            "\"",
            ",",
            "\\",
            "।",
            "\u200B",
            "\t",
            "=",
        ];
        var random = new Random(13);
        string[] texts =
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(i => i % 9 == 8 ? "" : " a " + string.Concat(random.GetItems(pieces, random.Next(30)))),
        ];
        string[] rows = [.. texts.Select((text, id) => JsonSerializer.Serialize(new { id, text }))];
        byte[] input = Encoding.UTF8.GetBytes(
            kind switch
            {
                "csv" => "id,text\r\n"
                    + string.Concat(texts.Select((text, id) => $"{id},\"{text.Replace("\"", "\"\"")}\"\r\n")),
                "json" => $"[\n {string.Join(",\n ", rows)}\n]",
                _ => string.Join('\n', rows),
            }
        );
        input =
            kind == "parquet"
                ? Bytes(stream => Names.TagCorpus(Of(input), stream, new() { Prefix = "old_" }, "parquet"))
                : input;

        var tagged = Rows(Names.Tagged(Of(input), "jsonl"));
        Assert.Equal(texts, tagged.Select(row => (string)row["text"]));
        Assert.All(tagged, row =>
        {
            Rune[] text = [.. ((string)row["text"]).EnumerateRunes()];
            string At(JsonNode offsets) => string.Concat(text[(int)offsets[0]..(int)offsets[1]]);
            Assert.Equal(row["tokens"].AsArray().Select(token => (string)token), row["offsets"].AsArray().Select(At));
            Assert.All(row["spans"].AsArray(), span => Assert.Equal((string)span["text"], At(span["offsets"])));
        });
    }

    [Theory]
    [InlineData("rows.jsonl", "documents", 4)]
    [InlineData("rows.csv", "documents", 4)]
    [InlineData("rows.parquet", "documents", 4)]
    [InlineData("no-header.tsv", "documents", 3)]
    [InlineData("one-a-line.txt", "records", 5)]
    public void Every_row_comes_back_also_an_empty_one(string name, string format, int rows) =>
        Assert.Equal(
            rows,
            Rows(Names.Tagged(Corpus.Open(Input($"documents/{name}"), new() { Format = format }), "jsonl")).Length
        );

    [Theory]
    [InlineData("""{"text": "a b", "tags": ["news"]}""")]
    [InlineData("text,offsets\na b,1\n")]
    public void A_field_of_the_row_is_never_overwritten(string text)
    {
        Assert.Contains("`prefix`", Assert.Throws<HmmException>(() => Names.Tagged(Of(text))).Message);
        Assert.Contains("hmm_tags", Names.Tagged(Of(text), options: new() { Prefix = "hmm_" }));
    }

    [Fact]
    public void An_added_header_stays_text_in_a_spreadsheet() =>
        Assert.StartsWith(
            "id,text,'=tokens,'=tags,",
            Names.Tagged(Of("id,text\n1,a b\n"), options: new() { Prefix = "=" })
        );

    [Theory]
    [InlineData("""{"text": "a b""")]
    [InlineData("""{"text": 7}""")]
    [InlineData("""{"body": "a b"}""")]
    public void A_bad_row_is_named_or_else_passed_through_and_counted(string bad)
    {
        string text = $"{{\"text\": \"a b\"}}\n{bad}\n{{\"text\": \"c d\"}}\n";
        List<string> said = [];
        Assert.StartsWith("f:2: ", Assert.ThrowsAny<HmmException>(() => Names.Tagged(Of(text))).Message);
        string[] lines = Names.Tagged(Of(text, new() { SkipInvalid = true, Say = said.Add })).Split('\n');
        Assert.Equal((4, bad), (lines.Length, lines[1]));
        Assert.StartsWith("Skipped 1 invalid row", said[^1]);
    }

    [Fact]
    public void Nesting_has_a_limit() =>
        Assert.Contains("nested over 256", Of($"{{\"text\": \"a b\", \"m\": {new string('[', 100_000)}").Refusal());

    [Theory]
    [InlineData("hindi.txt")]
    [InlineData("urdu.txt")]
    public void Sentences_end_at_the_terminals_of_any_script(string name) =>
        Assert.Equal(3, Corpus.Open(Input($"documents/{name}")).Sentences().Count());

    [Theory]
    [InlineData("\"/Q It/A is/B n't/C fine/D \"/Q (/L harbour/E )/R --/M .../P", "Q A B C D Q L E R M P")]
    [InlineData("``/O It/A is/B n’t/C fine/D ''/Z -LRB-/L harbour/E -RRB-/R —/M …/P", "O A B C D Z L E R M P")]
    public void Typography_falls_back_to_the_spelling_that_the_model_knows(string training, string tags)
    {
        var tagger = Tagger.Train(Of(training, new() { Format = "slash" }), new() { Kind = ModelKind.Baseline });
        foreach (string text in new[] { "“Ｉｔ isʼ", "«It is‘", "\"It is'" })
        {
            string whole = $"{text[..^1]}n{text[^1]}t ﬁne{(text[0] == '"' ? '"' : '”')} （har\u00ADbour -RRB- — …";
            var row = Rows(tagger.Tagged(Of(whole, new() { Format = "records" })))[0];
            Assert.Equal(tags, string.Join(' ', row["tags"].AsArray()));
            Assert.Equal(whole.Replace(" ", ""), string.Concat(row["tokens"].AsArray()));
        }
    }

    [Fact]
    public void CoNLL_U_keeps_what_it_was_not_asked_to_write()
    {
        string path = Input("documents/space-after.conllu");
        string tagged = Names.Tagged(Corpus.Open(path));
        Assert.Contains("VERB\t_\t_\t0\troot\t_\tSpaceAfter=No|Tag=O\n", tagged);
        Assert.Equal(tagged, Names.Tagged(Of(tagged, new() { Column = "misc" })));
        Assert.Equal("Holt/B-PER slept/O ./O", Of(tagged, new() { Column = "misc" }).Show());
    }

    [Fact]
    public void New_CoNLL_U_has_ids_texts_ranges_and_composed_accents() =>
        Assert.Equal(
            "# sent_id = 1-0\n# text = Café isn't.\n"
                + Row(1, "Café", "N")
                + Row("2-3", "isn't")[..^2]
                + "SpaceAfter=No\n"
                + Row(2, "is", "V")
                + Row(3, "n't", "P")
                + Row(4, ".", "S")
                + "\n",
            Tagger.Train(Of("Café/N is/V n't/P ./S\n")).Tagged(Of("Cafe\u0301  isn't.\n"), "conllu")
        );

    private static JsonNode[] Rows(string lines) => [.. lines.Split('\n')[..^1].Select(line => JsonNode.Parse(line))];
}
