using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using Bzip2Mode = SharpCompress.Compressors.CompressionMode;

namespace Hmm.Formats.Sources;

/// <summary>gzip and bzip2. A file of several members, joined end to end, is read whole.</summary>
internal static class Codecs
{
    public static Stream Gunzip(Stream packed) => new GZipStream(new PaddedStream(packed), CompressionMode.Decompress);

    public static Stream Gzip(Stream output) => new GzipWriter(output);

    public static Stream Bunzip2(Stream packed) =>
        BZip2Stream.Create(new BufferedStream(packed), Bzip2Mode.Decompress, decompressConcatenated: true);

    public static Stream Bzip2(Stream output) => new Bzip2Writer(output);

    /// <summary>
    /// GZipStream takes a file that was cut short for a whole one. But it stops at padding after a whole one, so if it
    /// asks for more after a byte of padding, the file was cut.
    /// </summary>
    private sealed class PaddedStream(Stream source) : ForwardStream
    {
        private bool padded;

        public override int Read(Span<byte> buffer)
        {
            if (source.Read(buffer) is var read && (read > 0 || buffer.IsEmpty))
            {
                return read;
            }

            (buffer[0], padded) = (padded ? throw new InvalidDataException() : (byte)0, true);
            return 1;
        }
    }

    /// <summary>GZipStream writes nothing for no content, and gzip does not take that for a file.</summary>
    private sealed class GzipWriter(Stream output) : OutputStream
    {
        private GZipStream? gzip;

        private static ReadOnlySpan<byte> Empty => [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            gzip ??= buffer.IsEmpty ? null : new(output, new ZLibCompressionOptions { CompressionLevel = 3 }, true);
            gzip?.Write(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            gzip?.Dispose();
            output.Write(gzip is null ? Empty : default);
            base.Dispose(disposing);
        }
    }

    /// <summary>The library writes a byte at a time, and closes what it writes to.</summary>
    private sealed class Bzip2Writer(Stream output) : OutputStream
    {
        private readonly Stream bzip2 = BZip2Stream.Create(
            new BufferedStream(new LeftOpen(output), DecodedInput.Stretch),
            Bzip2Mode.Compress,
            decompressConcatenated: false
        );

        public override void Write(ReadOnlySpan<byte> buffer) => bzip2.Write(buffer);

        protected override void Dispose(bool disposing)
        {
            bzip2.Dispose();
            base.Dispose(disposing);
        }
    }

    private sealed class LeftOpen(Stream output) : OutputStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => output.Write(buffer);
    }
}
