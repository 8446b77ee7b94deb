using System.Globalization;
using System.Text;
using ExcelDataReader;
using Hmm.Formats.Sources;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Containers;

/// <summary>The first sheet of an Excel workbook that is visible and has cells, as CSV.</summary>
internal sealed class SheetRows(OpenedFile file, Action<string>? say) : IDisposable
{
    private readonly ArrayBufferWriter<byte> table = new();
    private IDisposable? open;

    public IEnumerable<ReadOnlyMemory<byte>> Read()
    {
        var workbook = Guarded(Open);
        while (Guarded(() => Fill(workbook)))
        {
            yield return table.WrittenMemory;
        }

        string name = workbook.Name;
        if (Guarded(() => workbook.NextResult() && FindSheet(workbook)))
        {
            say?.Invoke(
                $"{file.File.Name}: read the sheet {Quoting.Quote(name)}, and passed over "
                    + $"{Quoting.Quote(workbook.Name)} "
                    + "and any after it. Save each as a file of its own to have it read."
            );
        }
    }

    public void Dispose() => open?.Dispose();

    private static bool FindSheet(IExcelDataReader workbook)
    {
        while (workbook.FieldCount == 0 || workbook.VisibleState is not (null or "visible"))
        {
            if (!workbook.NextResult())
            {
                return false;
            }
        }

        return true;
    }

    private static byte[] Cell(object? value) =>
        Encoding.UTF8.GetBytes(
            value switch
            {
                bool flag => flag ? "TRUE" : "FALSE",
                DateTime day => day.ToString(
                    day.TimeOfDay == default ? "yyyy-MM-dd" : "s",
                    CultureInfo.InvariantCulture
                ),
                double whole when double.IsInteger(whole) && Math.Abs(whole) < 1e21 => whole.ToString(
                    "F0",
                    CultureInfo.InvariantCulture
                ),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
            }
        );

    private IExcelDataReader Open()
    {
        // Workbooks from before 2007 name their code pages.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Seekable.Position = 0;
        var workbook = ExcelReaderFactory.CreateReader(
            file.Seekable,
            new ExcelReaderConfiguration { LeaveOpen = true }
        );
        open = workbook;
        FindSheet(workbook);
        return workbook;
    }

    private bool Fill(IExcelDataReader workbook)
    {
        table.ResetWrittenCount();
        while (table.WrittenCount < DecodedInput.Stretch && workbook.Read())
        {
            CsvCells.WriteRow(
                table,
                [.. Enumerable.Range(0, workbook.FieldCount).Select(column => Cell(workbook.GetValue(column)))]
            );
            table.Write("\n"u8);
        }

        return table.WrittenCount > 0;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (UnpackedStream.IsDamage(error))
        {
            throw new HmmException(
                $"{file.File.Name}: this is an office document that is damaged, has a password or is no workbook. "
                    + "Save it as CSV or text.",
                error
            );
        }
    }
}
