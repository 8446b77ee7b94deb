using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Hmm.Tests;

/// <summary>
/// A Hugging Face export that can be worked out by hand: a piece's row is its own, plus a tenth of its window's mean.
/// </summary>
/// <remarks>Like a real one, it fails on a piece or a position that it has no row for.</remarks>
internal sealed record TinyNetwork
{
    public const int Positions = 12;

    public static readonly string[] Labels = ["O", "B-PER", "I-PER", "B-LOC"];

    /// <summary>Each piece, and the label that it speaks for.</summary>
    private static readonly (string Piece, int Label)[] Table =
    [
        .. "[UNK] [CLS] [SEP] _ left . a".Split(' ').Select(piece => (piece, 0)),
        ("mira", 1),
        ("holt", 2),
        ("os", 3),
        ("##lo", 2),
        ("##a", 2),
    ];

    public static IEnumerable<string> Pieces => Table.Select(entry => entry.Piece);

    public string Output { get; init; } = "logits";

    /// <summary>Further fields of the graph, and of the model.</summary>
    public (byte[] Graph, byte[] Model) More { get; init; } = ([], []);

    public static byte[] Field(int number, long value) => [.. Varint(number << 3), .. Varint(value)];

    public static byte[] Field(int number, string text) => Field(number, Encoding.UTF8.GetBytes(text));

    public static byte[] Field(int number, params byte[][] parts) =>
        [.. Varint((number << 3) | 2), .. Varint(parts.Sum(part => part.Length)), .. parts.SelectMany(part => part)];

    public static byte[] Node(string type, string inputs, string output, params byte[][] more) =>
        Field(1, [.. inputs.Split(' ').Select(input => Field(1, input)), Field(2, output), Field(4, type), .. more]);

    /// <returns>The folder.</returns>
    public string Write(string folder)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllBytes(Path.Join(folder, "model.onnx"), Graph());
        var id2label = Labels.Index().ToDictionary();
        var config = new { id2label, vocab_size = Table.Length, max_position_embeddings = Positions };
        File.WriteAllText(Path.Join(folder, "config.json"), JsonSerializer.Serialize(config));
        string vocab = JsonSerializer.Serialize(Pieces.Index().ToDictionary(one => one.Item, one => one.Index));
        File.WriteAllText(
            Path.Join(folder, "tokenizer.json"),
            $$"""
            { "truncation": { "direction": "Right", "max_length": 1, "strategy": "LongestFirst", "stride": 0 },
              "normalizer": { "type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true,
                              "lowercase": true },
              "pre_tokenizer": { "type": "BertPreTokenizer" },
              "post_processor": { "type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2] },
              "model": { "type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##",
                         "max_input_chars_per_word": 1000, "vocab": {{vocab}} } }
            """
        );
        return folder;
    }

    private static byte[] Varint(long value) =>
        value < 128 ? [(byte)value] : [(byte)(value | 128), .. Varint(value >> 7)];

    private static byte[] Floats(string name, float[] values, params int[] shape) =>
        Tensor(name, type: 1, MemoryMarshal.AsBytes<float>(values).ToArray(), shape);

    private static byte[] Tensor(string name, int type, byte[] data, params int[] shape) =>
        Field(5, [.. shape.Select(size => Field(1, size)), Field(2, type), Field(8, name), Field(9, data)]);

    private static byte[] Value(int field, string name, int type) =>
        Field(field, Field(1, name), Field(2, Field(1, Field(1, type))));

    private byte[] Graph()
    {
        float[] rows = [.. Table.SelectMany(entry => Labels.Select((_, label) => label == entry.Label ? 4f : 0))];
        byte[] graph = Field(
            7,
            Node("Gather", "rows input_ids", "own"),
            Node("CumSum", "attention_mask one", "counted"),
            Node("Gather", "places counted", "placed"),
            Node("ReduceMean", "own", "mean", Field(5, Field(1, "axes"), Field(8, 1), Field(20, 7))),
            Node("Mul", "mean tenth", "context"),
            Node("Sum", "own placed context", Output),
            Field(2, "tiny"),
            Floats("rows", rows, Table.Length, Labels.Length),
            Floats("places", new float[Positions + 1], Positions + 1, 1),
            Floats("tenth", [0.1f]),
            Tensor("one", type: 7, BitConverter.GetBytes(1L)),
            Value(11, "input_ids", type: 7),
            Value(11, "attention_mask", type: 7),
            Value(12, Output, type: 1),
            More.Graph
        );
        return [.. Field(1, 8), .. graph, .. Field(8, Field(2, 17)), .. More.Model];
    }
}
