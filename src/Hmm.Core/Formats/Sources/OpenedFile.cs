namespace Hmm.Formats.Sources;

/// <summary>What a file is once it is unpacked, as its first bytes show.</summary>
internal enum FileKind
{
    Text,
    Parquet,
    Sheet,
    Zip,
    Tar,
}

/// <summary>An open file, whose packing and kind are known, and whose content can be read once.</summary>
internal sealed class OpenedFile : IDisposable
{
    private readonly Stream source;
    private readonly long limit;
    private readonly Stream unpacked;
    private Stream? seekable;

    /// <param name="options">Whether a pipe may be kept waiting, and how large the content may be.</param>
    public OpenedFile(CorpusFile file, CorpusOptions? options = null)
    {
        (File, source, limit) = (file, file.Open(), options?.MaxBytes ?? Limits.UnpackedBytes);
        try
        {
            IsLive = options is { Live: true } && !source.CanSeek;
            var peeked = new PeekedStream(source, IsLive);
            Packing = Packing.Of(peeked.Head);
            peeked = Packing is null ? peeked : new(new UnpackedStream(file.Name, Packing, peeked), IsLive);
            (unpacked, Kind) = (peeked, KindOf(peeked.Head));
            Kind = Kind == FileKind.Zip && Archive.IsWorkbook(this) ? FileKind.Sheet : Kind;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public CorpusFile File { get; }

    public Packing? Packing { get; }

    public FileKind Kind { get; }

    /// <summary>Whether it is a pipe whose sentences are to be passed on as they arrive.</summary>
    public bool IsLive { get; }

    /// <summary>The most bytes that it may hold, unpacked.</summary>
    public long Limit => limit;

    /// <summary>The content from its start, to be read through.</summary>
    public Stream Content => unpacked;

    /// <summary>The content, for a container that needs random access.</summary>
    public Stream Seekable => seekable ??= Packing is null && source.CanSeek ? source : Spool();

    public static TooLargeException TooLarge(string name, long limit) =>
        new($"{name}: unpacked, the corpus is over the limit of {limit} bytes. Send it in parts.");

    public void CopyTo(Stream copy, long most)
    {
        byte[] buffer = new byte[DecodedInput.Stretch];
        for (long total = 0; unpacked.Read(buffer) is > 0 and int read;)
        {
            copy.Write(buffer, 0, (total += read) <= most ? read : throw TooLarge(File.Name, most));
        }
    }

    /// <summary>The content as a file, for a reader that opens files itself. It can be opened once.</summary>
    public CorpusFile Unpacked()
    {
        var content = Kind == FileKind.Text ? unpacked : Seekable;
        if (content.CanSeek)
        {
            content.Position = 0;
        }

        return File with { Open = () => content };
    }

    public void Dispose()
    {
        seekable?.Dispose();
        unpacked?.Dispose();
        source.Dispose();
    }

    /// <summary>PAR1 is also a protein, so Parquet must go on as Thrift does.</summary>
    private static FileKind KindOf(ReadOnlySpan<byte> head) =>
        head switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15, ..] => FileKind.Parquet,
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => FileKind.Zip,
            [0xD0, 0xCF, 0x11, 0xE0, ..] => FileKind.Sheet,
            { Length: > 263 }
                when head[257..].StartsWith("ustar"u8)
                    && head[262] is 0 or (byte)' '
                    && head[..257].Contains((byte)0) => FileKind.Tar,
            _ => FileKind.Text,
        };

    private FileStream Spool()
    {
        var copy = TemporaryFile.Open();
        seekable = copy;
        CopyTo(copy, limit);
        copy.Position = 0;
        return copy;
    }
}
