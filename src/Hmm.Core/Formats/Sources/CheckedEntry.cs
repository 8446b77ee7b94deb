using System.IO.Compression;
using System.IO.Hashing;

namespace Hmm.Formats.Sources;

/// <summary>A zip entry, held to its checksum, which the framework does not look at.</summary>
internal sealed class CheckedEntry(ZipArchiveEntry entry) : ForwardStream
{
    private readonly Stream content = entry.Open();
    private readonly Crc32 crc = new();

    public override int Read(Span<byte> buffer)
    {
        int read = content.Read(buffer);
        crc.Append(buffer[..read]);
        return read > 0 || buffer.IsEmpty || crc.GetCurrentHashAsUInt32() == entry.Crc32
            ? read
            : throw new InvalidDataException();
    }

    protected override void Dispose(bool disposing)
    {
        content.Dispose();
        base.Dispose(disposing);
    }
}
