using System.Buffers.Binary;
using System.Formats.Tar;
using System.IO.Compression;

namespace Hmm.Formats.Sources;

/// <summary>The files in a zip or tar archive. Nothing is extracted, so no entry's name is ever a path.</summary>
internal static class Archive
{
    /// <summary>The files, which can be opened, one at a time, for as long as the archive is open.</summary>
    public static List<CorpusFile> Entries(OpenedFile archive) =>
        Guarded(archive, () => archive.Kind == FileKind.Zip ? OfZip(archive) : OfTar(archive));

    /// <summary>Whether a zip archive is an Excel workbook. Other office documents are refused.</summary>
    public static bool IsWorkbook(OpenedFile file) => Guarded(file, () =>
        {
            using var zip = OpenZip(file);
            bool Has(string entry) => zip.GetEntry(entry) is not null;
            long strings = (zip.GetEntry("xl/sharedStrings.xml") ?? zip.GetEntry("xl/sharedStrings.bin"))?.Length ?? 0;
            Buffers.Require(3.0 * strings, $"{file.File.Name}: this workbook", "Save it as CSV.");
            return Has("xl/workbook.xml")
                || Has("xl/workbook.bin")
                || (
                    Has("[Content_Types].xml") || (Has("mimetype") && Has("content.xml"))
                        ? throw new HmmException(
                            $"{file.File.Name}: this is an office document. Save it as CSV or text."
                        )
                        : false
                );
        });

    /// <returns>The file that a path such as <c>corpus.zip/train.txt</c> names, or null.</returns>
    public static CorpusFile? EntryAt(string path)
    {
        string? outer = path;
        while (!string.IsNullOrEmpty(outer) && !File.Exists(outer))
        {
            outer = Path.GetDirectoryName(outer);
        }

        return string.IsNullOrEmpty(outer) ? null : new CorpusFile(path, () => Extract(outer, path));
    }

    /// <summary>An entry's name without whatever would lead out of a folder that it was unpacked into.</summary>
    public static string SafeName(string name) =>
        string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or "." or ".." or [_, ':'])));

    private static FileStream Extract(string outer, string path)
    {
        using var archive = new OpenedFile(new CorpusFile(outer, () => InputFile.Open(outer)));
        string wanted = SafeName(Path.GetRelativePath(outer, path));
        var entries = archive.Kind is FileKind.Zip or FileKind.Tar ? Entries(archive) : [];
        using var entry = (
            entries.Find(file => file.Relative == wanted)
            ?? throw new HmmException($"{path}: there is no such file. Check the path.")
        ).Open();
        var copy = TemporaryFile.Open();
        entry.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    private static List<CorpusFile> OfZip(OpenedFile archive) =>
        [
            .. from entry in OpenZip(archive).Entries
            where entry.Name.Length > 0
            select Entry(archive, entry.FullName, () =>
                entry.IsEncrypted ? throw Locked(archive) : Open(archive, entry)
            ),
        ];

    /// <summary>The framework does not tell a method that it lacks, such as LZMA, from a damaged header.</summary>
    private static CheckedEntry Open(OpenedFile archive, ZipArchiveEntry entry)
    {
        try
        {
            return new CheckedEntry(entry);
        }
        catch (InvalidDataException error)
        {
            throw new HmmException(
                $"{archive.File.Name}: this zip file is damaged, or packed by another method than Deflate. "
                    + "Unpack it, and name the folder.",
                error
            );
        }
    }

    private static List<CorpusFile> OfTar(OpenedFile archive)
    {
        List<CorpusFile> files = [];
        archive.Seekable.Position = 0;
        var tar = new TarReader(archive.Seekable, leaveOpen: true);
        for (int count = 1; tar.GetNextEntry() is { } entry; count++)
        {
            RequireFew(archive, count);
            if (
                entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile
            )
            {
                var data =
                    entry.DataOffset + entry.Length <= archive.Seekable.Length
                        ? entry.DataStream
                        : throw new EndOfStreamException();
                files.Add(Entry(archive, entry.Name, () => data ?? Stream.Null));
            }
        }

        return files;
    }

    private static CorpusFile Entry(OpenedFile archive, string name, Func<Stream> open)
    {
        string whole = $"{archive.File.Name}/{Quoting.Printable(SafeName(name))}";
        return new CorpusFile(whole, () => new UnpackedStream(whole, KindOf(archive), open))
        {
            Relative = SafeName(name),
        };
    }

    private static ZipArchive OpenZip(OpenedFile archive)
    {
        // The library holds the whole directory, so its length is read first, from the Zip64 record if there is one.
        var stream = archive.Seekable;
        byte[] tail = new byte[Math.Min(stream.Length, ushort.MaxValue + 128)];
        stream.Seek(-tail.Length, SeekOrigin.End);
        stream.ReadExactly(tail);
        if (
            tail.AsSpan().LastIndexOf("PK\u0006\u0006"u8) is >= 0 and int at
            && tail.AsSpan(at) is { Length: >= 60 } end
        )
        {
            bool real = end[56..].StartsWith("PK\u0006\u0007"u8);
            RequireFew(archive, real ? BinaryPrimitives.ReadInt64LittleEndian(end[32..]) : 0);
        }

        var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        return zip.Entries.Sum(entry => (double)entry.Length) <= archive.Limit
            ? zip
            : throw OpenedFile.TooLarge(archive.File.Name, archive.Limit);
    }

    private static void RequireFew(OpenedFile archive, long entries)
    {
        if (entries > Limits.ArchiveEntries)
        {
            throw new TooLargeException(
                $"{archive.File.Name}: this archive has over {Limits.ArchiveEntries} entries, which is the limit. "
                    + "Unpack it, and name the folder."
            );
        }
    }

    private static HmmException Locked(OpenedFile archive) =>
        new($"{archive.File.Name}: this archive has a password. Unpack it, and name the folder.");

    private static string KindOf(OpenedFile archive) => archive.Kind == FileKind.Tar ? "tar" : "zip";

    private static T Guarded<T>(OpenedFile archive, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (UnpackedStream.IsDamage(error))
        {
            throw UnpackedStream.Damaged(archive.File.Name, KindOf(archive), error);
        }
    }
}
