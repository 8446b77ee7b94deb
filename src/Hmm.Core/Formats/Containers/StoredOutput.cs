namespace Hmm.Formats.Containers;

/// <summary>Puts the output of a job, which workers wrote as text, into its container.</summary>
internal static class StoredOutput
{
    /// <returns>The container that a corpus which starts like this is written in, or null for plain text.</returns>
    public static string? ContainerOf(Layout? first, string? to) =>
        (to ?? first?.Container) is var container && CorpusOutput.IsContainer(container) ? container : null;

    /// <summary>
    /// Pairs each block with its output. Rows that go back into Parquet have as many lines as they had.
    /// </summary>
    /// <param name="parts">The output of all the blocks, cut only at the ends of lines.</param>
    public static IEnumerable<(TextBlock, ReadOnlyMemory<byte>)> Pair(
        IEnumerable<TextBlock> blocks,
        IEnumerable<byte[]> parts,
        string? to
    )
    {
        using var output = parts.GetEnumerator();
        ReadOnlyMemory<byte> rest = default;
        foreach (var (index, block) in blocks.DefaultIfEmpty(new("", 1, new("jsonl"), default)).Index())
        {
            if (index == 0 && !CorpusOutput.Extends(block.Layout, to))
            {
                // Only documents can have been passed through, and the blocks have no more to tell.
                yield return (block, default);
                while (output.MoveNext())
                {
                    yield return (
                        block with
                        {
                            Layout = block.Layout with { Invalid = block.Format.Reader.HasDocuments },
                        },
                        output.Current
                    );
                }

                yield break;
            }

            int lines = block.Layout.Carried is null ? block.Text.Span.Count((byte)'\n') : 0;
            while (lines > 0 && rest.IsEmpty && output.MoveNext())
            {
                rest = output.Current;
            }

            // A table's block may have been tagged in two shards.
            while (Length(rest.Span, lines) < 0 && output.MoveNext())
            {
                rest = (byte[])[.. rest.Span, .. output.Current];
            }

            int length = Length(rest.Span, lines) is >= 0 and int whole ? whole : rest.Length;
            yield return (block, rest[..length]);
            rest = rest[length..];
        }
    }

    /// <returns>The bytes of the first lines, or -1 if there are not so many.</returns>
    private static int Length(ReadOnlySpan<byte> text, int lines)
    {
        int length = 0;
        for (; lines > 0 && text[length..].IndexOf((byte)'\n') is >= 0 and int end; lines--)
        {
            length += end + 1;
        }

        return lines == 0 ? length : -1;
    }
}
