using System.Globalization;
using System.IO.Hashing;
using Hmm.Primitives;

namespace Hmm.Persistence.Jobs;

/// <summary>A packed value in pieces, each named by its hash.</summary>
/// <remarks>
/// A large array starts a piece. So one that is the same as in the last round, even if it has moved, falls into the
/// same pieces, and is neither copied nor stored again. That is most of an optimiser's history.
/// </remarks>
internal sealed class Chunked
{
    private const int Longest = 512 << 10;

    /// <param name="value">What to pack.</param>
    /// <param name="known">The pieces that are already in memory, by their hashes.</param>
    public Chunked(IPackable value, IReadOnlyDictionary<string, byte[]> known) =>
        Packer.InParts(value, part =>
        {
            for (int start = 0; start < part.Length; start += Longest)
            {
                var piece = part.Slice(start, Math.Min(Longest, part.Length - start));
                string hash = XxHash128.HashToUInt128(piece).ToString("x32", CultureInfo.InvariantCulture);
                Pieces.Add((hash, known.GetValueOrDefault(hash) ?? piece.ToArray()));
            }
        });

    public List<(string Hash, byte[] Bytes)> Pieces { get; } = [];

    /// <summary>The hashes in order, with spaces between.</summary>
    public string Recipe => string.Join(' ', Pieces.Select(piece => piece.Hash));

    public static string[] Hashes(string recipe) => recipe.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
