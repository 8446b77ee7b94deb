using System.Numerics.Tensors;
using Hmm.Formats.Vectors;
using Hmm.Models.Vectors;
using Hmm.Training.Clustering;

namespace Hmm.Training.Vectors;

/// <summary>Makes a model of bare vectors: scales them, adds those to back off to, and clusters them.</summary>
/// <param name="values">[word, dimension], at any scale.</param>
internal sealed class VectorTables(VectorVocabulary vocabulary, int dimensions, float[] values)
{
    public const int UsualDimensions = 128;

    /// <summary>The centres are fitted to the commonest words, whose vectors are surest: this many for each.</summary>
    private const int WordsAClass = 20;
    private const int MinFitted = 10_000;

    private const int Rounds = 8;

    private readonly float[] endings = new float[vocabulary.Endings.Count * dimensions];

    public static IReadOnlyList<int> UsualGrains { get; } = [64, 256, 1024];

    /// <summary>Vectors that were made elsewhere. Wide ones are cut down to their leading directions.</summary>
    public static VectorModel Import(VectorFile file)
    {
        var (words, width, values) = file;
        int dimensions = Math.Min(width, UsualDimensions);
        if (dimensions < width)
        {
            int[] every = [.. Enumerable.Range(0, width)];
            var svd = new TruncatedSvd(words.Count, width, Read, threads: 1, CancellationToken.None);
            values = svd.Project(dimensions, 1, new Random(0));

            int Read(int word, Span<int> columns, Span<float> row)
            {
                every.CopyTo(columns);
                file.Values.AsSpan(word * width, width).CopyTo(row);
                Normalise(row);
                return width;
            }
        }

        var tables = new VectorTables(VectorVocabulary.Of(words), dimensions, values);
        return tables.Build(CapitalsByRank(words), UsualGrains, seed: 0, threads: 1, CancellationToken.None);
    }

    /// <param name="grains">How many classes are wanted at each grain. Few words make fewer.</param>
    public VectorModel Build(
        byte[] capitals,
        IEnumerable<int> grains,
        int seed,
        int threads,
        CancellationToken cancellation
    )
    {
        for (int word = 0; word < vocabulary.Words.Count; word++)
        {
            Normalise(Row(word));
        }

        AverageEndings();
        int[] sizes = [.. grains.Select(size => Math.Clamp(vocabulary.Words.Count / 2, 1, size)).Distinct().Order()];
        var clustered = InOrder.Map(sizes, threads, size => Cluster(size, seed, cancellation));
        ushort[] classes = [.. clustered.SelectMany(grain => grain)];
        byte[] rounded = new byte[(long)vocabulary.Rows * dimensions];
        for (int row = 0, at = 0; row < vocabulary.Rows; row++)
        {
            foreach (float value in Row(row))
            {
                rounded[at++] = (byte)(sbyte)MathF.Round(WordVectors.One * value);
            }
        }

        return new VectorModel(new WordVectors(vocabulary, dimensions, rounded, sizes, classes, capitals));
    }

    /// <summary>The largest goes first, so that no square overflows.</summary>
    private static void Normalise(Span<float> vector)
    {
        if (Math.Abs(TensorPrimitives.MaxMagnitude<float>(vector)) is > 0 and var largest)
        {
            TensorPrimitives.Divide(vector, largest, vector);
            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<float>(vector), vector);
        }
    }

    /// <summary>A file has no counts, but is sorted by them, so Zipf's law gives each casing's share.</summary>
    private static byte[] CapitalsByRank(Vocabulary words)
    {
        var (lowered, scratch) = (new Vocabulary(), new ArrayBufferWriter<byte>());
        var (all, capitalised, keys) = (new double[words.Count], new double[words.Count], new int[words.Count]);
        for (int word = 0; word < words.Count; word++)
        {
            int key = keys[word] = lowered.Add(Spelling.Recase(words[word], 0, scratch));
            all[key] += 1.0 / (word + 1);
            capitalised[key] += Spelling.StartsWithCapital(words[word]) ? 1.0 / (word + 1) : 0;
        }

        return Array.ConvertAll(keys, key => WordVectors.LevelOf(capitalised[key] / all[key]));
    }

    private Span<float> Row(int row) =>
        vocabulary.IsWord(row)
            ? values.AsSpan(row * dimensions, dimensions)
            : endings.AsSpan((row - vocabulary.Words.Count) * dimensions, dimensions);

    /// <summary>A class of shape and ending is the mean of its rare words. One that has none stays at 0.</summary>
    private void AverageEndings()
    {
        var (words, finder) = (vocabulary.Words, new VectorVocabulary.Finder(vocabulary));
        int[] members = new int[vocabulary.Endings.Count];
        for (int word = vocabulary.FirstRare; word < words.Count; word++)
        {
            int ending = finder.Ending(words[word]);
            var mean = Row(words.Count + ending);
            float share = 1f / ++members[ending];
            TensorPrimitives.Multiply(mean, 1 - share, mean);
            TensorPrimitives.MultiplyAdd<float>(Row(word), share, mean, mean);
        }
    }

    private ushort[] Cluster(int classes, int seed, CancellationToken cancellation)
    {
        const int Run = 4096;
        int fitted = Math.Min(vocabulary.Words.Count, Math.Max(MinFitted, WordsAClass * classes));
        var centres = KMeans.Centres(Points(0, fitted), classes, Rounds, new Random(seed), cancellation);
        var runs = Enumerable.Range(0, vocabulary.Rows).Chunk(Run).Select(run => Points(run[0], run.Length));
        var labels = runs.SelectMany(points => KMeans.Nearest(points, centres, cancellation));
        return [.. labels.Select(label => (ushort)label)];
    }

    private Matrix Points(int first, int count)
    {
        var points = new Matrix(count, dimensions);
        for (int i = 0; i < count; i++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(Row(first + i), points[i]);
        }

        return points;
    }
}
