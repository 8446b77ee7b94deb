namespace Hmm.Formats.Sources;

/// <summary>A way of compressing a file.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Extension">How the names of such files end.</param>
/// <param name="Unpack">Opens one for reading.</param>
/// <param name="Pack">Opens one for writing. Disposing of it ends the file, and leaves the stream open.</param>
internal sealed record Packing(string Name, string Extension, Func<Stream, Stream> Unpack, Func<Stream, Stream> Pack)
{
    // Each library is named only inside its codec's methods, so that it is loaded only when a file needs it.
    private static readonly Packing Gzip = new("gzip", ".gz", Codecs.Gunzip, Codecs.Gzip);
    private static readonly Packing Zstd = new("zstd", ".zst", ZstdCodec.Unpack, ZstdCodec.Pack);
    private static readonly Packing Xz = new("xz", ".xz", XzCodec.Unpack, XzCodec.Pack);
    private static readonly Packing Bzip2 = new("bzip2", ".bz2", Codecs.Bunzip2, Codecs.Bzip2);

    /// <returns>How a file that starts like this is packed, or null if it is not.</returns>
    public static Packing? Of(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x1F, 0x8B, ..] => Gzip,
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => Zstd,
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => Xz,
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, 0x59, 0x26, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, 0x17, 0x72, ..] => Bzip2,
            _ => null,
        };

    /// <returns>The packing that a file's name promises, or null.</returns>
    public static Packing? Named(string name) =>
        Array.Find([Gzip, Zstd, Xz, Bzip2], way => name.EndsWith(way.Extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>Lets something write to a stream, through a packing if there is one.</summary>
    public static void Write(Packing? packing, Stream output, Action<Stream> write)
    {
        using var packed = packing?.Pack(output);
        if (packed is null)
        {
            write(output);
            return;
        }

        WriteEvenly(packed, write);
    }

    /// <summary>
    /// Passes on pieces of one size and no flush, since both change the bytes that a compressor gives.
    /// </summary>
    public static void WriteEvenly(Stream packed, Action<Stream> write)
    {
        using var pieces = new Pieces(packed);
        write(pieces);
    }

    public static void RefuseOtherKinds(string name, ReadOnlySpan<byte> head)
    {
        string? kind = head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
                "an archive or an office document. Unpack it, or save it as text",
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] =>
                "an archive, and neither zip nor tar. Unpack it, and name the folder",
            [0x04, 0x22, 0x4D, 0x18, ..] => "packed with lz4. Unpack it, or pipe it in",
            [0x89, (byte)'H', (byte)'M', (byte)'M', ..] => "a model, not a corpus. Give it as the `model`",
            _ when head.StartsWith("%PDF-"u8) => "a PDF document. Save it as text",
            _ when head.StartsWith("ARROW1\0"u8) => "an Arrow file. Save it as Parquet",
            _ when Of(head) is not null => "packed twice. Unpack it once",
            _ => null,
        };
        if (kind is not null)
        {
            throw new HmmException($"{name}: this is {kind}.");
        }
    }

    private sealed class Pieces(Stream packed) : OutputStream
    {
        private readonly byte[] piece = new byte[XzCodec.Chunk];
        private int length;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            while (!buffer.IsEmpty)
            {
                int count = Math.Min(buffer.Length, piece.Length - length);
                buffer[..count].CopyTo(piece.AsSpan(length));
                buffer = buffer[count..];
                if ((length += count) == piece.Length)
                {
                    packed.Write(piece);
                    length = 0;
                }
            }
        }

        protected override void Dispose(bool disposing)
        {
            packed.Write(piece.AsSpan(0, length));
            length = 0;
            base.Dispose(disposing);
        }
    }
}
