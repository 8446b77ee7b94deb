using System.Text.Json.Nodes;

namespace Hmm.Onnx;

/// <summary>Splits a word into a network's pieces, as transformers does with <c>is_split_into_words</c>.</summary>
internal sealed class PieceTokenizer
{
    private readonly Lock gate = new();
    private readonly Func<TokenizerLink> start;
    private readonly string json;
    private TokenizerLink? link;

    public PieceTokenizer(ExportFile file, Func<TokenizerLink>? start = null)
    {
        (File, this.start) = (file, start ?? TokenizerLink.Start);
        (Count, (Opening, Closing), json) = file.ReadJson(root =>
        {
            TokenizerCheck.Run(file, root);
            return (CountPieces(root), Frame(root["post_processor"]), ForSingleWords(root));
        });
        Filler = Split("_").FirstOrDefault();
    }

    public ExportFile File { get; }

    /// <summary>One more than the largest id of a piece.</summary>
    public int Count { get; }

    /// <summary>The special pieces before a sentence, such as <c>[CLS]</c>.</summary>
    public int[] Opening { get; }

    /// <summary>Those after it.</summary>
    public int[] Closing { get; }

    /// <summary>A piece that means next to nothing.</summary>
    public int Filler { get; }

    public int[] Split(string word) => Split([word])[0];

    /// <summary>Splits many words for one wait on the tokenizer's process.</summary>
    public int[][] Split(string[] words)
    {
        // A signal may have ended the process. If a word did, the second try finds which.
        lock (gate)
        {
            return TrySplit(words, out _) ?? Array.ConvertAll(words, Alone);
        }

        int[] Alone(string word) =>
            TrySplit([word], out string cause)?[0]
            ?? throw File.Error(
                $"this cannot split {Quoting.Quote(word)}: {Quoting.Printable(cause)}. {ExportFile.ExportAgain}"
            );
    }

    private static int CountPieces(JsonObject root)
    {
        var ids = root["model"]?["vocab"] switch
        {
            JsonObject named => named.Select(entry => Id(entry.Value)),
            JsonArray listed => [listed.Count - 1],
            _ => throw new FormatException(),
        };
        return 1 + ids.Concat(Items(root["added_tokens"]).Select(added => Id(added["id"]))).Max();
    }

    private static (int[] Opening, int[] Closing) Frame(JsonNode? processor)
    {
        switch ((string?)processor?["type"])
        {
            case null or "ByteLevel":
                return ([], []);
            case "BertProcessing" or "RobertaProcessing":
                return ([Id(processor["cls"]?[1])], [Id(processor["sep"]?[1])]);
            case "TemplateProcessing":
                var parts = Items(processor["single"]).ToList();
                int text = parts.FindIndex(part => part["Sequence"] is not null);
                return ([.. parts[..text].SelectMany(Special)], [.. parts[(text + 1)..].SelectMany(Special)]);
            case "Sequence":
                var inner = Items(processor["processors"]).Select(Frame).ToList();
                return ([.. inner.SelectMany(one => one.Opening)], [.. inner.SelectMany(one => one.Closing)]);
            default:
                throw new FormatException();
        }

        IEnumerable<int> Special(JsonNode part) =>
            Items(processor["special_tokens"]?[(string?)part["SpecialToken"]?["id"] ?? ""]?["ids"]).Select(Id);
    }

    /// <summary>Takes out what would cut, pad, frame or randomise a word, and has a space stand before it.</summary>
    private static string ForSingleWords(JsonObject root)
    {
        root["truncation"] = root["padding"] = root["post_processor"] = root["decoder"] = null;
        root["model"]!.AsObject().Remove("dropout");
        var splitter = Items(root["pre_tokenizer"]?["pretokenizers"]).FirstOrDefault() ?? root["pre_tokenizer"];
        if ((string?)splitter?["type"] == "ByteLevel")
        {
            splitter["add_prefix_space"] = true;
        }

        return root.ToJsonString();
    }

    private static IEnumerable<JsonNode> Items(JsonNode? list) => list?.AsArray().OfType<JsonNode>() ?? [];

    private static int Id(JsonNode? number) => (int?)number is >= 0 and int id ? id : throw new FormatException();

    private int[][]? TrySplit(string[] words, out string cause)
    {
        (cause, link) = ("", link ?? Load());
        try
        {
            return link.Ask(words);
        }
        catch (InvalidDataException error)
        {
            cause = error.Message;
        }
        catch (IOException)
        {
            using var ended = link;
            (cause, link) = (ended.LastWords(), null);
        }

        return null;
    }

    /// <summary>The library reads only files.</summary>
    private TokenizerLink Load()
    {
        var (started, path) = (start(), Path.GetTempFileName());
        try
        {
            System.IO.File.WriteAllText(path, json);
            return Loaded(started, path);
        }
        finally
        {
            System.IO.File.Delete(path);
        }
    }

    private TokenizerLink Loaded(TokenizerLink started, string path)
    {
        try
        {
            started.Ask(path);
            return started;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            using var failed = started;
            string cause = Quoting.Printable(error is IOException ? failed.LastWords() : error.Message);
            throw File.Error($"this is not a tokenizer: {cause}. {ExportFile.ExportAgain}", error);
        }
    }
}
