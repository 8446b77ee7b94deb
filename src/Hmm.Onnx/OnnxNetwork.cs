namespace Hmm.Onnx;

/// <summary>An ONNX graph with its tokenizer.</summary>
/// <param name="length">The most pieces that it reads at once, special ones included.</param>
internal sealed class OnnxNetwork(Graph graph, PieceTokenizer tokenizer, int length) : INetwork
{
    /// <summary>Attention takes memory by the square of this, so no network is given more.</summary>
    public const int MaxLength = 512;

    public int Width => graph.Width;

    /// <summary>Whether a length leaves room for words between the special pieces.</summary>
    public static bool Fits(PieceTokenizer tokenizer, int length) =>
        length > tokenizer.Opening.Length + tokenizer.Closing.Length && length <= MaxLength;

    public static OnnxNetwork Unpack(Unpacker unpacker)
    {
        var (length, output) = (unpacker.Value<int>(), unpacker.Text());
        var tokenizer = new PieceTokenizer(new ExportFile("The model's tokenizer.json", unpacker.Bytes()));
        Unpacker.Require(Fits(tokenizer, length), "network");
        return new(new Graph(new ExportFile("The model's model.onnx", unpacker.Bytes()), output), tokenizer, length);
    }

    public void Pack(Packer packer)
    {
        packer.Value(length);
        packer.Text(graph.Output);
        packer.Array(tokenizer.File.Bytes.Span);
        packer.Array(graph.File.Bytes.Span);
    }

    public INetworkReader CreateReader() => new WindowReader(graph, tokenizer, length);
}
