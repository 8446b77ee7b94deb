using System.Runtime.InteropServices;
using Hmm.Onnx;
using static Hmm.Tests.TinyNetwork;

namespace Hmm.Tests.Networks;

public sealed class WrongExportTests : IDisposable
{
    private static readonly byte[][] Elsewhere =
    [
        Field(8, "far"),
        Field(13, Field(1, "location"), Field(2, "weights.bin")),
        Field(14, 1),
    ];

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("config.json")]
    [InlineData("tokenizer.json")]
    [InlineData("model.onnx")]
    public void A_file_that_is_cut_foreign_or_missing_is_named(string name)
    {
        string path = Path.Join(new TinyNetwork().Write(folder.Root), name);
        byte[] whole = File.ReadAllBytes(path);
        byte[][] foreign = ["[]"u8.ToArray(), "{}"u8.ToArray(), "version 1\noid sha256:00\n"u8.ToArray(), [0x22, 0xFF]];
        var cut = Enumerable.Range(0, 40).Select(part => whole[..(part * whole.Length / 40)]);
        Assert.All(cut.Concat(foreign), bytes =>
        {
            File.WriteAllBytes(path, bytes);
            AssertRefused(name, "");
        });
        File.Delete(path);
        AssertRefused(name, "no such file");
    }

    [Theory]
    [InlineData("config.json", ",\"3\":\"B-LOC\"", "", "config.json", "3 labels")]
    [InlineData("config.json", "B-LOC", "O", "config.json", "its own name")]
    [InlineData("config.json", "id2label", "other", "config.json", "no id2label")]
    [InlineData("config.json", "embeddings\":12", "embeddings\":64", "config.json", "64 pieces")]
    [InlineData("config.json", "size\":12", "size\":30522", "tokenizer.json", "not those of the network")]
    [InlineData("tokenizer.json", ":11}", ":11,\"more\":12}", "tokenizer.json", "not those of the network")]
    [InlineData("tokenizer.json", "WordPiece", "Other", "tokenizer.json", "not a tokenizer")]
    public void Files_that_do_not_match_are_named(string file, string was, string now, string named, string why)
    {
        string path = Path.Join(new TinyNetwork().Write(folder.Root), file);
        File.WriteAllText(path, File.ReadAllText(path).Replace(was, now));
        AssertRefused(named, why);
    }

    [Fact]
    public void A_network_cannot_be_trained_further_and_is_offered_as_a_teacher()
    {
        var options = new TrainOptions { From = Tagger.Import(new TinyNetwork().Write(folder["export"])) };
        var corpus = Corpus.Open(folder.Write("gold.txt", "Holt/B-PER left/O\n"));
        Assert.Contains("`teacher`", Assert.ThrowsAny<HmmException>(() => Tagger.Train(corpus, options)).Message);
    }

    [Fact]
    public void An_encoder_is_no_classifier()
    {
        new TinyNetwork { Output = "last_hidden_state" }.Write(folder.Root);
        AssertRefused("model.onnx", "token-classification");
    }

    [Fact]
    public void Weights_in_another_file_are_refused_wherever_they_stand()
    {
        byte[] constant = Node("Constant", "", "far", Field(5, Field(5, Elsewhere)));
        (byte[], byte[])[] places =
        [
            (Field(5, Elsewhere), []),
            (Field(15, Field(1, Elsewhere)), []),
            (constant, []),
            (Node("If", "a", "b", Field(5, Field(6, constant))), []),
            ([], Field(25, Field(11, Field(10, Elsewhere)))),
            ([], Field(20, Field(1, Field(5, Elsewhere)))),
        ];
        Assert.All(places, place =>
        {
            new TinyNetwork { More = place }.Write(folder.Root);
            AssertRefused("model.onnx", "another file");
        });
    }

    [Fact]
    public void An_operator_that_loads_code_is_refused()
    {
        new TinyNetwork { More = (Node("EPContext", "a", "b", Field(7, "com.microsoft")), []) }.Write(folder.Root);
        AssertRefused("model.onnx", "does not run the operator");
    }

    [Fact]
    public void A_quantised_network_reads_each_window_alone()
    {
        new TinyNetwork().Write(folder["plain"]);
        new TinyNetwork { More = (Node("QuantizeLinear", "own tenth", "rounded"), []) }.Write(folder["rounded"]);
        Assert.True(new Graph(ExportFile.Read(folder["plain/model.onnx"]), Graph.Logits).RunsTogether(8));
        Assert.False(new Graph(ExportFile.Read(folder["rounded/model.onnx"]), Graph.Logits).RunsTogether(8));
    }

    [Fact]
    public void The_runtime_is_told_to_report_nothing_to_its_maker()
    {
        Tagger.Import(new TinyNetwork().Write(folder.Root));
        Assert.Equal("1", Marshal.PtrToStringUTF8(NativeVariable("ORT_DISABLE_TELEMETRY\0"u8.ToArray())));
    }

    [Fact]
    public void The_build_has_the_runtime_of_one_platform() =>
        Assert.Single(Directory.GetFiles(AppContext.BaseDirectory, "*onnxruntime.*", SearchOption.AllDirectories));

    [DllImport("libc", EntryPoint = "getenv")]
    private static extern nint NativeVariable(byte[] name);

    private void AssertRefused(string file, string why)
    {
        string message = Assert.Throws<HmmException>(() => Tagger.Import(folder.Root)).Message;
        Assert.StartsWith($"{folder[file]}: ", message);
        Assert.Contains(why, message);
    }
}
