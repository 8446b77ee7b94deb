using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace Hmm.Onnx;

/// <summary>Names, before any word meets them, the faults of a tokenizer at which its library gives up.</summary>
internal static class TokenizerCheck
{
    public static void Run(ExportFile file, JsonObject root)
    {
        var normalisers = Parts(root["normalizer"], "normalizers");
        var splitters = Parts(root["pre_tokenizer"], "pretokenizers");
        string? fault =
            !normalisers.All(HasWholeTable) ? "precompiled_charsmap is missing or broken"
            : normalisers.Any(step => (string?)step["prepend"] is "") ? "prepend is empty"
            : splitters.Any(step => (long?)step["length"] is 0) ? "length of a piece is 0"
            : !MergesFit(root["model"]) ? "merges do not fit its continuing_subword_prefix"
            : null;
        if (fault is not null)
        {
            throw file.Error($"this tokenizer's {fault}. {ExportFile.ExportAgain}");
        }
    }

    /// <summary>A step, and all those that it is a sequence of.</summary>
    private static IEnumerable<JsonNode> Parts(JsonNode? step, string list) =>
        step is null ? [] : [step, .. (step[list]?.AsArray() ?? []).SelectMany(inner => Parts(inner, list))];

    /// <summary>SentencePiece's table is the size of a trie, the trie, and the replacements that it leads to.</summary>
    private static bool HasWholeTable(JsonNode normaliser)
    {
        if ((string?)normaliser["type"] != "Precompiled")
        {
            return true;
        }

        string written = (string?)normaliser["precompiled_charsmap"] ?? "";
        byte[] table = Convert.FromBase64String(written);
        return Convert.ToBase64String(table) == written
            && BinaryPrimitives.TryReadInt32LittleEndian(table, out int size)
            && size > 0
            && size % sizeof(uint) == 0
            && size <= table.Length - sizeof(int)
            && StaysWithin(table.AsSpan(sizeof(int), size), table.AsSpan(sizeof(int) + size));
    }

    /// <summary>Whether every path through a double-array trie keeps to it, and leads to a whole text.</summary>
    private static bool StaysWithin(ReadOnlySpan<byte> trie, ReadOnlySpan<byte> texts)
    {
        const uint IsValue = 1u << 31;
        const uint HasLeaf = 1 << 8;
        var waiting = new Stack<uint>([Offset(Unit(trie, 0))]);
        HashSet<uint> seen = [];
        while (waiting.TryPop(out uint node))
        {
            if (!Holds(trie, node))
            {
                return false;
            }

            for (uint label = 1; label <= byte.MaxValue; label++)
            {
                uint unit = Unit(trie, node ^ label);
                if ((unit & (IsValue | byte.MaxValue)) != label)
                {
                    continue;
                }

                uint next = node ^ label ^ Offset(unit);
                if (!Holds(trie, next) || ((unit & HasLeaf) != 0 && !IsBoundary(texts, Unit(trie, next) & ~IsValue)))
                {
                    return false;
                }

                if (seen.Add(next))
                {
                    waiting.Push(next);
                }
            }
        }

        return Utf8.IsValid(texts);
    }

    /// <summary>Whether a trie has a unit for every byte that may follow a node.</summary>
    private static bool Holds(ReadOnlySpan<byte> trie, uint node) =>
        (node | byte.MaxValue) < trie.Length / sizeof(uint);

    private static uint Unit(ReadOnlySpan<byte> trie, uint index) =>
        BinaryPrimitives.ReadUInt32LittleEndian(trie[((int)index * sizeof(uint))..]);

    private static uint Offset(uint unit) => (unit >> 10) << ((unit & (1 << 9)) == 0 ? 0 : 8);

    /// <summary>The library cuts the prefix's length off the second piece of each merge.</summary>
    private static bool MergesFit(JsonNode? model)
    {
        int prefix = Encoding.UTF8.GetByteCount((string?)model?["continuing_subword_prefix"] ?? "");
        return prefix == 0
            || (model?["merges"]?.AsArray() ?? [])
                .Select(merge => merge is JsonArray pair ? (string?)pair[1] : ((string?)merge)?.Split(' ')[^1])
                .All(second => IsBoundary(Encoding.UTF8.GetBytes(second ?? ""), (uint)prefix));
    }

    private static bool IsBoundary(ReadOnlySpan<byte> text, uint at) =>
        at == text.Length || (at < text.Length && (text[(int)at] & 0xC0) != 0x80);
}
