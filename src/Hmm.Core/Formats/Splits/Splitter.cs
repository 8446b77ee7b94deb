using System.Text;
using Hmm.Formats.Containers;
using Hmm.Formats.Sources;

namespace Hmm.Formats.Splits;

internal enum SplitKind
{
    /// <summary>The whole of its input.</summary>
    File,

    /// <summary>The sentences that start within a range of bytes.</summary>
    Bytes,

    /// <summary>Some row groups of a Parquet file.</summary>
    RowGroups,

    /// <summary>Blocks that one worker has read through, and stored for others.</summary>
    Blocks,
}

/// <summary>What one worker can read of a corpus alone.</summary>
/// <param name="Bytes">About how much of its file it stands for.</param>
internal sealed record Split(SplitKind Kind, long Start, long End, long Bytes);

/// <summary>Finds from a large file's head where it can be cut without being read.</summary>
internal static class Splitter
{
    /// <summary>Formats whose sentences end at a line break or a blank line, whatever came before.</summary>
    private static readonly string[] ByLines = ["columns", "conllu", "slash", "lines", "jsonl", "records", "documents"];

    private static readonly string[] PackedInside = [".parquet", ".zip", ".tgz", ".xlsx"];

    /// <summary>Enough splits to keep workers busy to the end, and none so small that its task costs much.</summary>
    /// <remarks>A job's tasks end one at a time, so past a thousand splits it pays to make them larger.</remarks>
    public static long UsualBytes(long corpusBytes) =>
        Math.Clamp(Math.Max(Math.Min(corpusBytes / 32, 48 << 20), corpusBytes / 1000), 4 << 20, 128 << 20);

    public static bool LooksPacked(string name) =>
        Packing.Named(name) is not null || PackedInside.Contains(Path.GetExtension(name).ToLowerInvariant());

    /// <param name="input">One file, whose stream can seek.</param>
    /// <param name="needs">What will be read from it.</param>
    /// <param name="size">About how many bytes a split is to have.</param>
    /// <returns>Null if it has to be read through from its start.</returns>
    public static List<Split>? Plan(CorpusInput input, Selection? needs, long size)
    {
        using var file = new OpenedFile(input.Files.Single(), input.Options);
        bool isPlain = file is { Packing: null, Kind: FileKind.Text or FileKind.Parquet } && !input.Options.Observes;
        var head = isPlain ? SplitReader.Head(input, needs) : null;
        if (head is not { Layout: { TextColumn: < 0, SentenceColumn: < 0 } } || !ByLines.Contains(head.Layout.Format))
        {
            return null;
        }

        long length = file.Seekable.Length;
        if (file.Kind == FileKind.Parquet)
        {
            int groups = ParquetInput.CountRowGroups(file);
            long each = Math.Clamp(groups * size / (4 * length), 1, Math.Max(1, groups));
            return groups > 1 ? Ranges(SplitKind.RowGroups, groups, each, length) : null;
        }

        // Text that was decoded, or made from something else, does not lie in the file as it is read.
        byte[] raw = new byte[Math.Min(length, head.Text.Length + 3L)];
        file.Seekable.Position = 0;
        file.Seekable.ReadExactly(raw);
        var text = raw.AsSpan(raw.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0);
        bool isOwn = text.StartsWith(head.Text.Span) && head.Layout.Container is null;
        return isOwn && SplitReader.CanDropHead(file.Seekable, head)
            ? Ranges(SplitKind.Bytes, length, Math.Max(size, 2 * SplitReader.HeadBytes), length)
            : null;
    }

    private static List<Split> Ranges(SplitKind kind, long total, long most, long bytes)
    {
        int count = (int)((total + most - 1) / most);
        return [.. Enumerable.Range(0, count).Select(Part)];

        Split Part(int i) => new(kind, At(total, i), At(total, i + 1), At(bytes, i + 1) - At(bytes, i));

        long At(long whole, int i) => (long)((Int128)whole * i / count);
    }
}
