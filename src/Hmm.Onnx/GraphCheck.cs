using Google.Protobuf;

namespace Hmm.Onnx;

/// <summary>Refuses a graph that could make ONNX Runtime open a file or a library. Anyone may push a model.</summary>
/// <remarks>It visits every place in onnx.proto where a tensor or a node can stand, before the runtime does.</remarks>
internal sealed class GraphCheck(ExportFile file, byte[] bytes)
{
    private const int MaxDepth = 64;

    /// <summary>Those of Microsoft's own operators that optimised transformers use. Some others load code.</summary>
    private static readonly string[] Fused =
    [
        .. "Attention MultiHeadAttention RotaryEmbedding EmbedLayerNormalization SkipLayerNormalization".Split(' '),
        .. "SkipSimplifiedLayerNormalization Gelu BiasGelu FastGelu QuickGelu FusedMatMul FusedGemm".Split(' '),
        .. "QAttention QEmbedLayerNormalization QGemm QuantizeLinear DequantizeLinear".Split(' '),
        .. "DynamicQuantizeMatMul MatMulIntegerToFloat MatMulNBits GatherBlockQuantized".Split(' '),
    ];

    private enum Message
    {
        Model,
        Training,
        Function,
        Graph,
        Node,
        Attribute,
        SparseTensor,
        Tensor,
    }

    /// <summary>Whether it rounds to integers, at a scale that may depend on all that it is given at once.</summary>
    public bool Quantises { get; private set; }

    public GraphCheck Run()
    {
        try
        {
            Visit(Message.Model, new Slice(0, bytes.Length), depth: 0);
            return this;
        }
        catch (InvalidProtocolBufferException error)
        {
            throw Broken(error);
        }
    }

    /// <summary>What a field holds, by its number in onnx.proto, if that can lead to a tensor or a node.</summary>
    private static Message? Inner(Message message, int field) =>
        (message, field) switch
        {
            (Message.Model, 7) or (Message.Training, 1 or 2) or (Message.Attribute, 6 or 11) => Message.Graph,
            (Message.Model, 20) => Message.Training,
            (Message.Model, 25) => Message.Function,
            (Message.Graph, 1) or (Message.Function, 7) => Message.Node,
            (Message.Node, 5) or (Message.Function, 11) => Message.Attribute,
            (Message.Graph, 15) or (Message.Attribute, 22 or 23) => Message.SparseTensor,
            (Message.Graph, 5) or (Message.Attribute, 5 or 10) or (Message.SparseTensor, 1 or 2) => Message.Tensor,
            _ => null,
        };

    private void Visit(Message message, Slice extent, int depth)
    {
        var (type, domain) = ("", "");
        for (int at = extent.Start; at < extent.End;)
        {
            using var input = new CodedInputStream(bytes, at, extent.End - at);
            uint tag = input.ReadTag();
            bool nested = WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited;
            switch (message, WireFormat.GetTagFieldNumber(tag))
            {
                case (Message.Tensor, 13):
                case (Message.Tensor, 14) when nested || input.ReadInt64() != 0:
                    throw file.Error("this network keeps its weights in another file. Export it as a single file.");
                case (Message.Tensor, 14):
                    break;
                case (Message.Node, 4) when nested:
                    type = input.ReadString();
                    break;
                case (Message.Node, 7) when nested:
                    domain = input.ReadString();
                    break;
                case var (_, field) when nested && Inner(message, field) is { } inner:
                    var part = new Slice(Length: input.ReadLength(), Start: (int)input.Position);
                    bool whole = part.Length >= 0 && part.Length <= extent.End - part.Start && depth < MaxDepth;
                    Visit(inner, whole ? part : throw Broken(null), depth + 1);
                    at = part.End;
                    continue;
                default:
                    input.SkipLastField();
                    break;
            }

            at = (int)input.Position;
        }

        CheckOperator(type, domain);
    }

    private void CheckOperator(string type, string domain)
    {
        Quantises |= type is "MatMulNBits" or "QAttention" || type.Contains("Quant", StringComparison.Ordinal);
        if (
            type is "EPContext" or "StringNormalizer"
            || (domain.StartsWith("com.microsoft", StringComparison.Ordinal) && !Fused.Contains(type))
        )
        {
            throw file.Error($"Hmm does not run the operator {Quoting.Quote(type)}. Export it with standard ones.");
        }
    }

    private HmmException Broken(Exception? cause) =>
        file.Error("this is not an ONNX network, or it is cut short. Download or export it again.", cause);
}
