using System.Text;
using Hmm.Formats.Jsonl;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Containers;

/// <summary>Turns JSON Lines with a token in each row into CSV, whose reader knows how rows make sentences.</summary>
internal static class JsonTable
{
    public static IEnumerable<ReadOnlyMemory<byte>> Rows(string name, Func<ReadOnlyMemory<byte>> read, string[] names)
    {
        var (line, table) = (new ArrayBufferWriter<byte>(), new ArrayBufferWriter<byte>());
        long number = 0;
        Write(Array.ConvertAll(names, Encoding.UTF8.GetBytes));
        while (read() is { IsEmpty: false } stretch)
        {
            for (int end; (end = stretch.Span.IndexOf((byte)'\n')) >= 0; stretch = stretch[(end + 1)..])
            {
                line.Write(stretch.Span[..end]);
                EndLine();
            }

            line.Write(
                line.WrittenCount <= Limits.RowBytes ? stretch.Span : throw Broken(Documents.DocumentsReader.TooLong)
            );
            yield return table.WrittenMemory;
            table.ResetWrittenCount();
        }

        if (line.WrittenCount > 0)
        {
            EndLine();
        }

        yield return table.WrittenMemory;

        void EndLine()
        {
            var row = line.WrittenSpan.Trim(" \t\r"u8);
            byte[][] cells = Array.ConvertAll(names, _ => Array.Empty<byte>());
            try
            {
                if (!row.IsEmpty && CsvCells.OfJson(row, names, cells) is { } stray)
                {
                    throw Broken(
                        $"the field {Quoting.Quote(stray)} is not among those of the first rows. "
                            + "Give every row the same fields."
                    );
                }
            }
            catch (Exception error) when (JsonRow.IsFault(error))
            {
                throw Broken($"{Quoting.Quote(row)} is not a JSON object. Mend it.");
            }

            Write(cells);
            line.ResetWrittenCount();
            number++;
        }

        void Write(byte[][] cells)
        {
            CsvCells.WriteRow(table, cells);
            table.Write("\n"u8);
        }

        HmmException Broken(string message) => new($"{name}:{number + 1}: {message}");
    }
}
