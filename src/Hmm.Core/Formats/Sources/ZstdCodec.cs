using System.Numerics;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Hmm.Formats.Sources;

/// <summary>Zstandard.</summary>
internal static class ZstdCodec
{
    /// <summary>Dumps are often packed with the longest window, of 2 GB, which is allowed if there is room.</summary>
    public static Stream Unpack(Stream packed)
    {
        var content = new DecompressionStream(packed);
        int window = Math.Min(31, BitOperations.Log2((ulong)Buffers.Memory / 2));
        content.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, window);
        return content;
    }

    public static Stream Pack(Stream output)
    {
        var packed = new CompressionStream(output, level: 3);
        packed.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        return packed;
    }
}
