using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;

namespace Hmm.Formats.Parquet;

/// <summary>
/// The compression of Parquet's pages. Each library has a method of its own, so that only one is loaded.
/// </summary>
internal static class PageCodecs
{
    /// <returns>How many bytes were written to <paramref name="page"/>.</returns>
    public static int Unpack(string name, long codec, ReadOnlySpan<byte> packed, Span<byte> page) =>
        codec switch
        {
            1 => Snappy(packed, page),
            2 => Gzip(packed, page),
            4 => BrotliDecoder.TryDecompress(packed, page, out int written) ? written : -1,
            5 => HadoopLz4(packed, page),
            6 => Zstd(packed, page),
            7 => Lz4(packed, page),
            _ => throw new HmmException($"{name}: this file's compression is not known. Write it with snappy or zstd."),
        };

    private static int Snappy(ReadOnlySpan<byte> packed, Span<byte> page) =>
        Snappier.Snappy.GetUncompressedLength(packed) == page.Length ? Snappier.Snappy.Decompress(packed, page) : -1;

    private static int Gzip(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        using var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        return gzip.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
    }

    private static int Zstd(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        using var zstd = new ZstdSharp.Decompressor();
        return zstd.Unwrap(packed, page);
    }

    private static int Lz4(ReadOnlySpan<byte> packed, Span<byte> page) => LZ4Codec.Decode(packed, page);

    /// <summary>
    /// Hadoop puts two lengths before each block. Other writers gave the same codec's number to bare LZ4.
    /// </summary>
    private static int HadoopLz4(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        int written = 0;
        for (var rest = packed; rest.Length >= 8 && written < page.Length;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(rest[4..]);
            int more = (uint)length <= rest.Length - 8 ? Lz4(rest.Slice(8, length), page[written..]) : -1;
            if (more != BinaryPrimitives.ReadInt32BigEndian(rest) || more < 0)
            {
                break;
            }

            written += more;
            rest = rest[(8 + length)..];
        }

        return written == page.Length ? written : Lz4(packed, page);
    }
}
