using System.Text.Json;
using Hmm.Data;
using Hmm.Onnx;
using Hmm.Primitives;

namespace Hmm.Tests.Networks;

public sealed class ImportTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    private string Export => field ??= new TinyNetwork().Write(folder["export"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_imported_network_tags_documents_with_whole_words_and_is_scored_and_drawn()
    {
        string model = folder["ner.hmm"];
        Directory.CreateDirectory(Path.Join(Export, "onnx"));
        File.Move(Path.Join(Export, "model.onnx"), Path.Join(Export, "onnx", "model.onnx"));
        Tool.Run("import", "-m", model, Export).Succeeded();
        Directory.Delete(Export, recursive: true);

        string row = Tool.Pipe("""{"text": "Mira Holt left Oslo's."}""", "tag", "-m", model).Succeeded();
        Assert.Equal(
            ["PER Mira Holt [0,9]", "LOC Oslo [15,19]"],
            from span in JsonElement.Parse(row).GetProperty("spans").EnumerateArray()
            select $"{span.GetProperty("type")} {span.GetProperty("text")} {span.GetProperty("offsets")}"
        );
        var (loaded, gold) = (Tagger.Load(model), new Sentence(["Mira", "left"], ["B-PER", "O"]));
        Assert.Equal(1, loaded.Evaluate(Corpus.From([gold])).Score);
        Assert.Contains("B-PER", loaded.Explain(gold));
    }

    [Fact]
    public void Probabilities_are_the_softmax_of_each_first_piece()
    {
        // [CLS] os ##lo [SEP]: the mean is 2 for O, and 1 for I-PER and B-LOC.
        var tagged = Tagger.Import(Export, SpanScheme.None).Tag(new(["Oslo"]), new() { Marginals = true });
        double total = Math.Exp(0.2) + 1 + Math.Exp(0.1) + Math.Exp(4.1);
        Assert.Equal(Math.Exp(4.1) / total, tagged.Marginals[0]["B-LOC"], 1e-6);
    }

    [Fact]
    public void An_encoder_gives_a_word_the_mean_of_its_pieces_and_an_lstm_keeps_it()
    {
        string export = new TinyNetwork { Output = "last_hidden_state" }.Write(folder["encoder"]);
        float[] row = new float[4];
        var batch = new SentenceBatch().Hold(new Selection(TagUse.Ignored), new Sentence(["Oslo"]));
        Tagger.ImportEncoder(export).Model.Encoder.CreateReader().Read(batch.All, row);
        Assert.Equal([0.2f, 0, 2.1f, 2.1f], row, (one, other) => Math.Abs(one - other) < 1e-6);

        string gold = folder.Write("gold.txt", string.Concat(Enumerable.Repeat("Mira/B-PER left/O Oslo/B-LOC\n", 9)));
        string[] train = ["train", "-m", folder["lstm.hmm"], gold, "--kind", "lstm", "--hidden", "16", "--encoder"];
        Assert.Contains("model.onnx", Tool.Run([.. train, Export]).Failed());
        Tool.Run([.. train, export]).Succeeded();
        Directory.Delete(export, recursive: true);
        Assert.Equal(["B-PER", "O", "B-LOC"], Tagger.Load(folder["lstm.hmm"]).Tag(["Mira", "left", "Oslo"]));
    }

    [Fact]
    public void Spans_are_legal_in_the_scheme_that_is_named_and_tags_can_be_kept()
    {
        var model = Tagger.Import(Export);
        var best = model.Tag(new(["left", "Holt"]), new() { Nbest = 20 }).Nbest;
        Assert.Equal(10, best.Count);
        Assert.DoesNotContain(best, path => path.Tags is [not "B-PER", "I-PER"]);
        Assert.Equal(["O", "I-PER"], Tagger.Import(Export, SpanScheme.Iob1).Tag(["left", "Holt"]));
        var kept = model.Tag(new(["Mira", "Oslo"], ["O", null]), new() { KeepTags = true });
        Assert.Equal(["O", "B-LOC"], kept.Tags);
        Assert.Throws<OptionException>(() => Tagger.Import(Export, SpanScheme.Bioes));
    }

    [Fact]
    public void A_long_text_and_words_with_no_piece_or_hundreds_get_a_tag_each()
    {
        string[] words = ["Mira", "Holt", "left", "\u200B", "Os" + new string('a', 300), "Oslo", "."];
        string[] tags = ["B-PER", "I-PER", "O", "O", "B-LOC", "B-LOC", "O"];
        var model = Tagger.Import(Export);
        Assert.Equal(Times(tags), model.Tag(Times(words)));
        Assert.Equal(["O"], model.Tag(["\u200B"]));

        static string[] Times(string[] items) => [.. Enumerable.Repeat(items, 5).SelectMany(all => all)];
    }

    [Theory]
    [InlineData("""
        "pre_tokenizer": {"type": "ByteLevel", "add_prefix_space": false, "trim_offsets": true},
        "post_processor": {"type": "RobertaProcessing", "cls": ["<s>", 0], "sep": ["</s>", 1]},
        "model": {"type": "BPE", "dropout": 1.0, "merges": ["Ġ a"],
                  "vocab": {"<s>": 0, "</s>": 1, "Ġ": 2, "a": 3, "b": 4, "Ġa": 5}}
        """)]
    [InlineData("""
        "pre_tokenizer": {"type": "Metaspace", "replacement": "▁", "prepend_scheme": "always"},
        "post_processor": {"type": "Sequence", "processors": [{"type": "TemplateProcessing",
          "single": [{"SpecialToken": {"id": "<s>"}}, {"Sequence": {"id": "A"}}, {"SpecialToken": {"id": "</s>"}}],
          "special_tokens": {"<s>": {"ids": [0]}, "</s>": {"ids": [1]}}}]},
        "model": {"type": "Unigram", "unk_id": 2,
                  "vocab": [["<s>", 0], ["</s>", 0], ["▁", -3], ["a", -3], ["b", -3], ["▁a", -1]]}
        """)]
    public void Bpe_and_unigram_split_a_word_as_it_is_split_after_a_space(string json)
    {
        var tokenizer = new PieceTokenizer(ExportFile.Read(folder.Write("tokenizer.json", $"{{{json}}}")));
        Assert.Equal([0, 5, 4, 1], [.. tokenizer.Opening, .. tokenizer.Split("ab"), .. tokenizer.Closing]);
        Assert.Equal(6, tokenizer.Count);
    }

    [Fact]
    public void Windows_keep_each_position_once_and_away_from_their_edges() =>
        Assert.All(Enumerable.Range(0, 40 * 12), number =>
        {
            var (length, most) = (number / 12, 1 + (number % 12));
            var windows = OverlappingWindow.Cut(new Slice(5, length), most).ToList();
            var kept = windows.SelectMany(window => Enumerable.Range(window.Kept.Start, window.Kept.Length));
            Assert.Equal(Enumerable.Range(5, length), kept);
            Assert.All(windows, window => Assert.Equal(Math.Min(most, length), window.Read.Length));
            Assert.All(windows.Skip(1), window => Assert.True(window.Kept.Start - window.Read.Start >= most / 4));
            Assert.All(windows.SkipLast(1), window => Assert.True(window.Read.End - window.Kept.End >= most / 4));
        });

    [Fact]
    [Trait("Category", "Shared")]
    public void A_real_network_agrees_with_transformers_and_has_the_same_bits_alone_as_in_a_batch()
    {
        var model = Tagger.Import(Repository.Shared("networks/ner"), SpanScheme.None);
        var expected = File.ReadLines(Repository.Shared("networks/ner/expected.jsonl"))
            .Select(line => JsonSerializer.Deserialize<Expected>(line, JsonSerializerOptions.Web))
            .ToList();
        using var output = new MemoryStream();
        var options = new TagOptions { Marginals = true };
        model.TagCorpus(Corpus.From(expected.Select(row => new Sentence(row.Tokens))), output, options);
        string[] together = System.Text.Encoding.UTF8.GetString(output.ToArray()).Split('\n');
        Assert.All(expected, (row, number) =>
        {
            var alone = model.Tag(new Sentence(row.Tokens), options);
            Assert.Equal(row.Best, alone.Tags);
            Assert.All(row.Best, (tag, i) => Assert.Equal(row.Probability[i], alone.Marginals[i][tag], 1e-3));
            var batched = JsonElement.Parse(together[number]).GetProperty("logProbability");
            Assert.Equal(alone.LogProbability, batched.GetDouble());
        });
    }

    private sealed record Expected(string[] Tokens, string[] Best, double[] Probability);
}
