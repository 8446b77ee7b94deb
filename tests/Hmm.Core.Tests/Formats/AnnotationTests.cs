using Hmm.Data;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class AnnotationTests
{
    private const string Entities =
        "Mira/B-PER Holt/I-PER left/O Oslo/B-LOC ./O | The/O ferry/O reached/O Port/B-LOC Vale/I-LOC ./O | Holt/B-PER "
            + "slept/O ./O";
    private const string Parts =
        "Mira/PROPN Holt/PROPN left/VERB Oslo/PROPN ./PUNCT | The/DET ferry/NOUN reached/VERB Port/PROPN Vale/PROPN "
            + "./PUNCT | Holt/PROPN slept/VERB ./PUNCT";

    public static TheoryData<string> Exports =>
        [.. Directory.GetFileSystemEntries(Input("tagged")).Select(Path.GetFileName).Order()];

    [Theory]
    [MemberData(nameof(Exports))]
    public void Every_export_gives_the_same_sentences_with_no_warning_and_is_tagged(string name)
    {
        List<string> said = [];
        var corpus = Corpus.Open(
            Input($"tagged/{name}"),
            new() { Column = name.StartsWith('t') && name.Contains("lists") ? "ner_tags" : null, Say = said.Add }
        );
        string expected = name switch
        {
            "tag-first.txt" or "vertical.vrt" => Parts,
            "word-tag-lemma.tt" =>
                "Mira/NP Holt/NP left/VVD Oslo/NP ./SENT | The/DT ferry/NN reached/VVD Port/NP Vale/NP ./SENT | "
                    + "Holt/NP slept/VVD ./SENT",
            _ => Entities,
        };
        var tagger = Tagger.Train(corpus);

        Assert.Equal(expected, corpus.Show());
        Assert.All(said, line => Assert.Matches(": (reading|passing over) |rejected", line));
        Assert.Equal(14, tagger.Evaluate(corpus).Tokens);
        Assert.Contains("slept", tagger.Tagged(corpus, options: new() { Prefix = "new_" }));
    }

    [Theory]
    [InlineData("star-brackets.gold_conll", "5")]
    [InlineData("plus.conllup", "UPOS")]
    [InlineData("pipes.txt", "2")]
    [InlineData("two-tag-lists.jsonl", "pos_tags")]
    public void A_model_reads_again_the_column_that_it_was_told_to(string name, string column)
    {
        var told = Corpus.Open(Input($"tagged/{name}"), new() { Column = column });
        Assert.Equal(Parts, told.Show());
        Assert.Equal(1, Reloaded(Tagger.Train(told)).Evaluate(Corpus.Open(Input($"tagged/{name}"))).Accuracy);
    }

    [Theory]
    [InlineData(ModelKind.Trigram)]
    [InlineData(ModelKind.Crf)]
    public void Remembered_columns_are_found_by_name_in_another_order(ModelKind kind)
    {
        var corpus = Of(
            "post,surface,pos,class\nx,a,P,X\nx,b,Q,Y\ny,a,P,X\n",
            new()
            {
                WordColumn = "surface",
                Column = "class",
                SequenceColumn = "post",
            }
        );
        var tagger = Reloaded(
            Tagger.Train(corpus, new() { Kind = kind, Features = kind == ModelKind.Crf ? [3] : null })
        );
        var scores = tagger.Evaluate(Of("pos,class,surface,post\nP,X,a,x\nQ,Y,b,x\nP,X,a,y\n"));
        Assert.Equal((1, 2), (scores.Accuracy, scores.Sentences));
    }

    [Theory]
    [InlineData("bmes", 5)]
    [InlineData("lower-case", 4)]
    [InlineData("suffix", 4)]
    [InlineData("underscore", 4)]
    [InlineData("untyped", 4)]
    public void Span_tags_of_any_spelling_give_spans_and_legal_paths(string name, int spans)
    {
        var corpus = Corpus.Open(Input($"spans/{name}.txt"));
        var tagger = Tagger.Train(corpus);
        Assert.Equal(new SpanScores(spans, spans, spans), tagger.Evaluate(corpus, new() { Strict = true }).Spans);
        Assert.All(tagger.Tag(new Sentence(["Mira", "Vale"]), new() { Nbest = 20 }).Nbest, path =>
            Assert.True(
                SpanTag.Parse(path.Tags[1])
                    .Value.MayFollow(SpanTag.Parse(path.Tags[0]).Value, tagger.Model.Tags.Scheme)
            )
        );
    }

    [Fact]
    public void States_that_are_bare_letters_are_no_spans() =>
        Assert.Equal(SpanScheme.None, Tagger.Train(Of("a/E c/E g/I t/I a/B c/E c/E\n")).Model.Tags.Scheme);

    [Theory]
    [InlineData("""[[0, 2, "A"]]""", "Oslo/B-A met/O New/O York/O", "cut a token")]
    [InlineData("""[[9, 12, "A"], [9, 17, "B"]]""", "Oslo/O met/O New/B-B York/I-B", "overlap")]
    [InlineData("""[[4, 5, "A"]]""", "Oslo/O met/O New/O York/O", "hold no token")]
    public void A_span_that_does_not_fit_the_tokens_is_resolved_and_counted(string spans, string read, string warning)
    {
        List<string> said = [];
        Assert.Equal(
            read,
            Of($$"""{"text": "Oslo met New York", "label": {{spans}}}""", new() { Say = said.Add }).Show()
        );
        Assert.Matches($"^f:1: spans that {warning}.*: 1\\.", said[^1]);
    }

    [Theory]
    [InlineData("""{"text": "🙂 Jo's", "spans": [{"start": 2, "end": 4, "label": "P"}]}""", "🙂/O Jo/B-P 's/O")]
    [InlineData(
        """{"text": "🙂 Jo ran", "spans": [{"start": 3, "end": 5, "label": "P", "text": "Jo"}]}""",
        "🙂/O Jo/B-P ran/O"
    )]
    [InlineData(
        """{"text": "Yahoo! Japan", "entities": [{"start_offset": 0, "end_offset": 12, "label": "O1"}]}""",
        "Yahoo/B-O1 !/I-O1 Japan/I-O1"
    )]
    [InlineData("""{"classes": ["P"], "annotations": [["Jo ran", {"entities": [[0, 2, "P"]]}]]}""", "Jo/B-P ran/O")]
    [InlineData("text,label\nJo ran,\"[(0, 2, 'P')]\"\n", "Jo/B-P ran/O")]
    [InlineData("id, text\n1, Jo ran\n", "Jo ran")]
    [InlineData("tokens,tags\n['a' \"b's\"],[1 2]\n", "a/1 b's/2")]
    [InlineData(
        "{\"word\": \"a\", \"tag\": \"X\", \"sentence\": 1}\n{\"word\": \"b\", \"tag\": \"Y\", \"sentence\": 2}\n",
        "a/X | b/Y"
    )]
    [InlineData("en:Jo\tB-PER\nen:ran\tO\n\nen:Jo\tB-PER\n", "Jo/B-PER ran/O | Jo/B-PER")]
    [InlineData("# id 1\n# _ _ O\na _ _ O\n\n# id 2\nb _ _ B-X\n", "#/O a/O | b/B-X")]
    public void Other_shapes_of_annotation_are_read(string text, string read) => Assert.Equal(read, Of(text).Show());

    [Fact]
    public void A_bare_quotation_mark_far_down_a_tab_separated_file_is_a_token() =>
        Assert.EndsWith("\"/Q b/X \"/Q", Of($"word\ttag\n{Repeat("a\tX\n", 400)}\"\tQ\nb\tX\n\"\tQ\n").Show());

    [Fact]
    public void Integer_tags_are_written_as_integers() =>
        Assert.Contains(
            "\"tags\":[0,12]",
            Reloaded(Tagger.Train(Of("""{"tokens": ["a", "b"], "tags": [0, 12]}""")))
                .Tagged(Of("""{"tokens": ["a", "b"]}"""))
        );

    [Fact]
    public void A_lexicon_may_have_comments_and_the_number_sign()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("l", "# Our own words\n#\n#\tSYM\n#tag\tX\na\tD\n");
        var lexicon = Hmm.Formats.TagListFile.ReadLexicon(Hmm.Formats.Sources.CorpusFile.At(path).Single());
        Assert.Equal(["#", "#tag", "a"], lexicon.Keys);
    }

    [Theory]
    [InlineData(
        "x1\tthe\tD\ny2\tdog\tN\nz3\tran\tV\nq4\tthe\tD\nr5\tcat\tN\ns6\tsat\tV\nt7\ta\tD\nu8\then\tN\n",
        "f:1: the words.*`wordColumn`"
    )]
    [InlineData(
        "a\tk\nb\tl\nc\tm\nd\tn\ne\to\nf\tp\n\ng\tq\nh\tr\ni\tss\nj\tt\nk\tu\nl\tv\n",
        "f:1: the tags.*all different.*`column`"
    )]
    [InlineData(
        "a\tX\nb\tX\nc\tX\nd\tX\ne\tX\nf\tX\n\ng\tX\nh\tX\ni\tX\nj\tX\nk\tX\nl\tX\n",
        "f:1: every tag is \"X\".*`column`"
    )]
    [InlineData(
        "A\tX\nb\tY\nc\tX\n.\tP\nD\tX\ne\tY\nf\tX\n.\tP\nG\tX\nh\tY\ni\tX\n.\tP\n",
        "f:1: the whole corpus is one sentence.*`sequenceColumn`"
    )]
    [InlineData("//\tone\na\tX\n\n//\ttwo\nb\tX\n", "f:1: \"//\" is read as a word 2 times.*`format`")]
    [InlineData("a B-X\nb I-X\nc O\nd 0\ne O\nf O\n", "f:4: the tag \"0\" is no span tag.*`map`")]
    public void What_the_detectors_miss_is_warned_of(string text, string warning)
    {
        List<string> said = [];
        Tagger.Train(Of(text, new() { Say = said.Add }));
        Assert.Matches($"^{warning}", Assert.Single(said[1..]));
    }

    [Fact]
    public void Sparse_entities_and_genomes_are_no_cause_for_a_warning()
    {
        var random = new Random(1);
        string sparse = string.Concat(
            Enumerable
                .Range(0, 3000)
                .Select(i => $"w{(char)('a' + (i % 26))}\t{(i == 2000 ? "B-X" : "O")}\n{(i % 9 == 0 ? "\n" : "")}")
        );
        string genome = string.Concat(
            Enumerable.Range(0, 3000).Select(i => $"{"ACGT"[random.Next(4)]}\t{(i < 20 ? "island" : "sea")}\n")
        );
        foreach (string text in new[] { sparse, genome })
        {
            List<string> said = [];
            Tagger.Train(Of(text, new() { Say = said.Add }));
            Assert.Single(said);
        }
    }

    private static Tagger Reloaded(Tagger tagger)
    {
        var file = new MemoryStream();
        tagger.Save(file);
        return Tagger.Load(new MemoryStream(file.ToArray()));
    }
}
