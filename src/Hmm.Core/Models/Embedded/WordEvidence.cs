using System.Numerics.Tensors;

namespace Hmm.Models.Embedded;

/// <summary>What an HMM over vectors sees of a word.</summary>
/// <param name="Row">Its row among the vectors, or -1 if it has none.</param>
/// <param name="Shape">Its row among the spellings, for its shape.</param>
/// <param name="Ending">The same for its ending.</param>
internal readonly record struct Observation(int Row, int Shape, int Ending);

/// <summary>How words become <see cref="Observation"/>s. It stays the same through training.</summary>
/// <param name="Endings">The endings that have a row of their own. One more row is for all others.</param>
internal sealed record WordEvidence(WordVectors Vectors, Vocabulary Endings) : IPackable
{
    private const int EndingLength = 2;

    public int Dimensions => Vectors.Dimensions;

    /// <summary>The rows of a table of spellings: the shapes, then the endings.</summary>
    public int Spellings => Spelling.Shapes + Endings.Count + 1;

    public static ReadOnlySpan<byte> EndingOf(ReadOnlySpan<byte> word, ArrayBufferWriter<byte> scratch) =>
        Spelling.Suffix(Spelling.Recase(word, 0, scratch), EndingLength);

    public static WordEvidence Unpack(Unpacker unpacker) =>
        new(WordVectors.Unpack(unpacker), Vocabulary.Unpack(unpacker));

    public void Pack(Packer packer)
    {
        Vectors.Pack(packer);
        Endings.Pack(packer);
    }

    /// <summary>Makes what observes words, for one thread.</summary>
    public Func<ReadOnlySpan<byte>, Observation> CreateObserver()
    {
        var (finder, scratch) = (Vectors.CreateFinder(), new ArrayBufferWriter<byte>());
        return word =>
        {
            int ending = Endings.Find(EndingOf(word, scratch)) is >= 0 and int known ? known : Endings.Count;
            return new Observation(finder.FindWord(word), (int)Spelling.ShapeOf(word), Spelling.Shapes + ending);
        };
    }

    public Observation[] Observe(Vocabulary words)
    {
        var observe = CreateObserver();
        return [.. Enumerable.Range(0, words.Count).Select(word => observe(words[word]))];
    }

    /// <summary>What a log density is linear in: the vector, its square, and 1. All 0 with no vector.</summary>
    public void Terms(Observation word, Span<double> terms)
    {
        terms.Clear();
        if (word.Row >= 0)
        {
            Span<float> vector = stackalloc float[Dimensions];
            Vectors.Read(word.Row, vector);
            TensorPrimitives.ConvertTruncating<float, double>(vector, terms);
            (terms[Dimensions], terms[Dimensions + 1]) = (TensorPrimitives.SumOfSquares<float>(vector), 1);
        }
    }
}
