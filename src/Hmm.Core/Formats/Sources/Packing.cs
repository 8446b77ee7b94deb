using System.IO.Compression;

namespace Hmm.Formats.Sources;

/// <summary>A way of compressing a file.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Magic">What such a file starts with.</param>
/// <param name="Unpack">Opens one. A damaged one gives an <see cref="InvalidDataException"/> as it is read.</param>
internal sealed record Packing(string Name, byte[] Magic, Func<Stream, Stream> Unpack)
{
    private static readonly Packing[] All = [new("gzip", [0x1F, 0x8B], Gunzip)];

    /// <returns>How a file that starts like this is packed, or null if it is not.</returns>
    public static Packing? Of(byte[] head) => Array.Find(All, packing => head.AsSpan().StartsWith(packing.Magic));

    public static void RefuseOtherKinds(string name, ReadOnlySpan<byte> head)
    {
        string? kind = head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] =>
                "a zip archive or an office document. Unpack it, or save it as CSV or text",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an office document. Save it as CSV or text",
            [0xFD, (byte)'7', (byte)'z', ..]
            or [0x28, 0xB5, 0x2F, 0xFD, ..]
            or [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] =>
                "packed, and not with gzip. Unpack it, or pipe it in",
            [0x89, (byte)'H', (byte)'M', (byte)'M', ..] => "a model, not a corpus. Give it as the `model`",
            _ when head.StartsWith("%PDF-"u8) => "a PDF document. Save it as text",
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head[99] == 0 =>
                "a tar archive. Unpack it, and name the folder",
            _ => null,
        };
        if (kind is not null)
        {
            throw new HmmException($"{name}: this is {kind}.");
        }
    }

    private static GZipStream Gunzip(Stream packed) => new(new PaddedStream(packed), CompressionMode.Decompress);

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
}
