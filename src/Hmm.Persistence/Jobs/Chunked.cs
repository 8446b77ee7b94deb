using System.Globalization;
using System.IO.Hashing;

namespace Hmm.Persistence.Jobs;

/// <summary>Bytes cut where their content says so, each piece named by its hash.</summary>
/// <remarks>
/// A cut depends on the 64 bytes before it, not on its offset. So an array that is the same as in the last round, even
/// if it has moved, falls into the same pieces but for its ends. That is most of an optimiser's history.
/// </remarks>
internal sealed class Chunked
{
    private const int Shortest = 32 << 10;
    private const int Longest = 512 << 10;

    /// <summary>A cut falls where this many of the rolling hash's top bits are 0: once in 64 KiB.</summary>
    private const int CutBits = 16;

    private static readonly ulong[] Gear =
    [
        .. Enumerable.Range(0, 256).Select(value => XxHash3.HashToUInt64([(byte)value])),
    ];

    public Chunked(ReadOnlyMemory<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var piece = bytes[..NextCut(bytes.Span[..Math.Min(bytes.Length, Longest)])];
            Pieces.Add((XxHash128.HashToUInt128(piece.Span).ToString("x32", CultureInfo.InvariantCulture), piece));
            bytes = bytes[piece.Length..];
        }
    }

    public List<(string Hash, ReadOnlyMemory<byte> Bytes)> Pieces { get; } = [];

    /// <summary>The hashes in order, with spaces between.</summary>
    public string Recipe => string.Join(' ', Pieces.Select(piece => piece.Hash));

    public static string[] Hashes(string recipe) => recipe.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static int NextCut(ReadOnlySpan<byte> bytes)
    {
        ulong[] gear = Gear;
        ulong rolling = 0;
        for (int i = Shortest; i < bytes.Length; i++)
        {
            rolling = (rolling << 1) + gear[bytes[i]];
            if (rolling >> (64 - CutBits) == 0)
            {
                return i + 1;
            }
        }

        return bytes.Length;
    }
}
