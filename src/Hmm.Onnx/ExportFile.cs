using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hmm.Onnx;

/// <summary>One file of an export, with what to call it in messages.</summary>
internal sealed record ExportFile(string Name, ReadOnlyMemory<byte> Bytes)
{
    public const string ExportAgain = "Export the network again.";

    public static ExportFile Read(string path) => new(path, InputFile.ReadAll(path));

    public HmmException Error(string message, Exception? cause = null) => new($"{Name}: {message}", cause);

    /// <summary>Reads what it needs of the file's JSON, in which anything may be missing or of another type.</summary>
    public T ReadJson<T>(Func<JsonObject, T> read)
    {
        JsonNode? root;
        try
        {
            root = JsonNode.Parse(Bytes.Span is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : Bytes.Span);
        }
        catch (JsonException error)
        {
            throw Error($"this is not JSON from line {error.LineNumber + 1} on, or it is cut short. {ExportAgain}");
        }

        try
        {
            return read(root?.AsObject() ?? throw new FormatException());
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException)
        {
            throw Error($"this is not laid out as Hugging Face writes it. {ExportAgain}", error);
        }
    }
}
