using Hmm.Primitives;
using ZstdSharp;

namespace Hmm.Persistence;

/// <summary>Zstandard at its fastest usual level, for stored text.</summary>
internal static class Compression
{
    private static readonly Pool<Compressor> Compressors = new(() => new Compressor(level: 1));
    private static readonly Pool<Decompressor> Decompressors = new(() => new Decompressor());

    public static byte[] Compress(ReadOnlySpan<byte> text)
    {
        using var compressor = Compressors.Borrow();
        return compressor.Item.Wrap(text).ToArray();
    }

    public static byte[] Expand(byte[] compressed)
    {
        using var decompressor = Decompressors.Borrow();
        byte[] text = GC.AllocateUninitializedArray<byte>(checked((int)Decompressor.GetDecompressedSize(compressed)));
        decompressor.Item.Unwrap(compressed, text.AsSpan());
        return text;
    }
}
