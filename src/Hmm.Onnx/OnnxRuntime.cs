using System.Text.Json.Nodes;
using Hmm.Text;

namespace Hmm.Onnx;

/// <summary>Reads Hugging Face exports, and checks that their files belong together.</summary>
internal sealed class OnnxRuntime : NetworkRuntime
{
    /// <summary>A network's table of pieces is often padded, but not by more than this.</summary>
    private const int MaxUnusedPieces = 1024;

    private const string SameExport = "Take all the files from one export.";

    public override (INetwork Network, string[] Labels) OpenClassifier(string folder)
    {
        var config = Config(folder);
        var network = Open(folder, config, Graph.Logits);
        string[] labels = config.ReadJson(json => Labels(config, json));
        return labels.Length == network.Width
            ? (network, labels)
            : throw config.Error($"this has {labels.Length} labels, and the network has {network.Width}. {SameExport}");
    }

    public override INetwork OpenEncoder(string folder) => Open(folder, Config(folder), Graph.HiddenStates);

    public override INetwork Unpack(Unpacker unpacker) => OnnxNetwork.Unpack(unpacker);

    private static ExportFile Config(string folder) =>
        Directory.Exists(folder)
            ? ExportFile.Read(Path.Join(folder, "config.json"))
            : throw new HmmException(
                $"{folder}: there is no such folder. Name the one with config.json, tokenizer.json and model.onnx."
            );

    private static OnnxNetwork Open(string folder, ExportFile config, string output)
    {
        var (rows, positions) = config.ReadJson(json =>
            ((int?)json["vocab_size"], (int?)(json["max_position_embeddings"] ?? json["n_positions"]))
        );
        var tokenizer = new PieceTokenizer(ExportFile.Read(Path.Join(folder, "tokenizer.json")));
        string path = Path.Join(folder, "model.onnx");
        string nested = Path.Join(folder, "onnx", "model.onnx");
        var graph = new Graph(ExportFile.Read(!File.Exists(path) && File.Exists(nested) ? nested : path), output);
        if (rows - tokenizer.Count > MaxUnusedPieces || !graph.Accepts([0, tokenizer.Count - 1, 0]))
        {
            throw tokenizer.File.Error($"its {tokenizer.Count} pieces are not those of the network. {SameExport}");
        }

        // RoBERTa and its kin count positions from 2.
        int longest = Math.Min(positions ?? int.MaxValue, OnnxNetwork.MaxLength);
        foreach (int length in (int[])[longest, longest - 2])
        {
            if (OnnxNetwork.Fits(tokenizer, length) && graph.Accepts([.. Enumerable.Repeat(tokenizer.Filler, length)]))
            {
                return new OnnxNetwork(graph, tokenizer, length);
            }
        }

        throw config.Error($"this allows {longest} pieces at once, which the network cannot read. {SameExport}");
    }

    private static string[] Labels(ExportFile config, JsonObject json)
    {
        var named =
            json["id2label"]?.AsObject()
            ?? throw config.Error("this has no id2label, so the tags have no names. Export a token classifier.");
        string[] labels = [.. Enumerable.Range(0, named.Count).Select(id => Spelling.Compose(Label(id)))];
        return labels.Length <= TagSet.Limit
            && labels.Distinct().Count() == labels.Length
            && labels.All(label => label.Length > 0 && !label.Any(char.IsControl))
            ? labels
            : throw config.Error($"id2label must give each number from 0 its own name, {TagSet.Limit} at most.");

        string Label(int id) => (string?)named[$"{id}"] ?? "";
    }
}
