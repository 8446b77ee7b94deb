using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;

namespace Hmm.Text;

/// <summary>A vector for any word, and its class at each of several grains. It never changes.</summary>
/// <remarks>
/// A word's vector has length 1. That of a class of shape and ending is the mean of its words', and so is shorter.
/// </remarks>
/// <param name="values">[row, dimension], as signed bytes in units of 1 / <see cref="One"/>.</param>
/// <param name="grains">How many classes there are at each grain, the fewest first.</param>
/// <param name="classes">[grain, row].</param>
/// <param name="capitals">[word]: how often it has a capital inside a sentence, in any casing, as a level.</param>
internal sealed class WordVectors(
    VectorVocabulary vocabulary,
    int dimensions,
    ReadOnlyMemory<byte> values,
    int[] grains,
    ushort[] classes,
    byte[] capitals
) : IPackable
{
    public const int One = sbyte.MaxValue;

    public const int MaxDimensions = 512;

    public const int MaxGrains = 8;

    /// <summary>The levels of <see cref="Capitals"/>: from never to always, and last for a class.</summary>
    public const int CapitalLevels = 6;

    public VectorVocabulary Vocabulary => vocabulary;

    public int Dimensions => dimensions;

    public IReadOnlyList<int> Grains => grains;

    /// <summary>The level of a word that has a capital in this share of its tokens.</summary>
    public static byte LevelOf(double share) =>
        share switch
        {
            < 0.05 => 0,
            < 0.3 => 1,
            < 0.7 => 2,
            < 0.95 => 3,
            _ => 4,
        };

    public static WordVectors Unpack(Unpacker unpacker)
    {
        var vocabulary = VectorVocabulary.Unpack(unpacker);
        var (dimensions, values, grains) = (unpacker.Value<int>(), unpacker.Bytes(), unpacker.Array<int>());
        bool whole = values.Length == (long)vocabulary.Rows * dimensions;
        Unpacker.Require(whole && dimensions is > 0 and <= MaxDimensions, "vectors");
        Unpacker.Require(grains.Length is > 0 and <= MaxGrains, "classes");
        ushort[] classes = unpacker.Array<ushort>(grains.Length * vocabulary.Rows);
        for (int grain = 0; grain < grains.Length; grain++)
        {
            var own = classes.AsSpan(grain * vocabulary.Rows, vocabulary.Rows);
            Unpacker.Require(grains[grain] is > 0 and <= ushort.MaxValue, "classes");
            Unpacker.Require(!own.ContainsAnyInRange((ushort)grains[grain], ushort.MaxValue), "classes");
        }

        byte[] capitals = unpacker.Array<byte>(vocabulary.Words.Count);
        Unpacker.Require(!capitals.AsSpan().ContainsAnyInRange((byte)CapitalLevels, byte.MaxValue), "vectors");
        return new WordVectors(vocabulary, dimensions, values, grains, classes, capitals);
    }

    public void Pack(Packer packer)
    {
        vocabulary.Pack(packer);
        packer.Value(dimensions);
        packer.Array(values.Span);
        packer.Array<int>(grains);
        packer.Array<ushort>(classes);
        packer.Array<byte>(capitals);
    }

    public bool IsSameAs(WordVectors other) =>
        other == this || Packer.ToBytes(other).AsSpan().SequenceEqual(Packer.ToBytes(this));

    /// <summary>Makes what finds any word's row, for one thread.</summary>
    public VectorVocabulary.Finder CreateFinder() => new(vocabulary);

    public int RowOf(string word) => CreateFinder().Find(Encoding.UTF8.GetBytes(Spelling.Compose(word)));

    /// <summary>Fills <paramref name="vector"/> with a row's first dimensions, times a factor.</summary>
    public void Read(int row, Span<float> vector, float factor = 1)
    {
        var own = MemoryMarshal.Cast<byte, sbyte>(values.Span.Slice(row * dimensions, dimensions));
        TensorPrimitives.ConvertTruncating(own[..vector.Length], vector);
        TensorPrimitives.Multiply(vector, factor / One, vector);
    }

    public int ClassOf(int row, int grain) => classes[(grain * vocabulary.Rows) + row];

    /// <param name="row">Any row, or -1.</param>
    public int Capitals(int row) => row >= 0 && vocabulary.IsWord(row) ? capitals[row] : CapitalLevels - 1;

    /// <summary>The words whose vectors have the largest cosines with a row's, the nearest first.</summary>
    public IEnumerable<(int Word, double Cosine)> Neighbours(int row)
    {
        var (own, other) = (new float[dimensions], new float[dimensions]);
        Read(row, own);
        return Enumerable
            .Range(0, vocabulary.Words.Count)
            .Where(word => word != row)
            .Select(word => (Word: word, Cosine: Cosine(word)))
            .OrderByDescending(found => found.Cosine);

        double Cosine(int word)
        {
            Read(word, other);
            return TensorPrimitives.CosineSimilarity<float>(own, other) is var cosine && float.IsFinite(cosine)
                ? Math.Clamp(cosine, -1, 1)
                : 0;
        }
    }
}
