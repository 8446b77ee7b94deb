using System.Numerics.Tensors;

namespace Hmm.Models.Counted;

/// <summary>Sharpens the guess at a word's tags by its vector and its classes: a softmax regression.</summary>
/// <remarks>
/// A tag's score is trust · log(the guess from spelling) + Σ input · weight. The inputs are the vector, which has
/// further weights for a word with a capital, the class at each grain, and the word's shape against its usual case.
/// </remarks>
/// <param name="weights">[input, tag], in rows of whole vectors.</param>
/// <param name="trust">The weight of the guess from spelling: for a word with no vector, and for one with.</param>
internal sealed class VectorGuesser(WordVectors vectors, int tags, float[] weights, float[] trust) : IPackable
{
    /// <summary>What the spelling is taken to leave for a tag that it rules out.</summary>
    private const float Floor = 0.003f;

    /// <summary>The length of a vector as an input, beside the 1 of each class.</summary>
    private const float VectorLength = 2.5f;

    private readonly int width = Matrix.Pad(tags);

    public WordVectors Vectors => vectors;

    /// <summary>A guesser that leaves every guess as it is.</summary>
    public static VectorGuesser Blank(WordVectors vectors, int tags) =>
        new(vectors, tags, new float[Inputs(vectors) * Matrix.Pad(tags)], [1, 1]);

    public static VectorGuesser Unpack(Unpacker unpacker, int tags)
    {
        var vectors = WordVectors.Unpack(unpacker);
        var (weights, trust) = (unpacker.Array<float>(), unpacker.Array<float>(2));
        Unpacker.Require(weights.Length == (long)Inputs(vectors) * Matrix.Pad(tags), "table sizes");
        Unpacker.Require(Array.TrueForAll([.. weights, .. trust], weight => Math.Abs(weight) < 1e9), "weights");
        return new VectorGuesser(vectors, tags, weights, trust);
    }

    public void Pack(Packer packer)
    {
        vectors.Pack(packer);
        packer.Array<float>(weights);
        packer.Array<float>(trust);
    }

    public Scratch CreateScratch() => new(vectors, width);

    /// <summary>Replaces P(tag | spelling) by P(tag | spelling, vector).</summary>
    public void Refine(ReadOnlySpan<byte> word, Span<double> guess, Scratch scratch)
    {
        var evidence = Read(word, guess, scratch.Logs, scratch);
        TensorPrimitives.ConvertTruncating<float, double>(Predict(evidence, scratch.Logs, scratch), guess);
    }

    /// <summary>Works out what a prediction needs of a word, and the logs of the guess from its spelling.</summary>
    public Evidence Read(ReadOnlySpan<byte> word, ReadOnlySpan<double> guess, Span<float> logs, Scratch scratch)
    {
        logs = logs[..tags];
        TensorPrimitives.ConvertTruncating(guess, logs);
        TensorPrimitives.Add(logs, Floor, logs);
        TensorPrimitives.Log<float>(logs, logs);
        return new Evidence(scratch.Finder.FindWord(word), Spelling.ShapeOf(word));
    }

    /// <returns>Each tag's probability, in the scratch memory.</returns>
    public Span<float> Predict(Evidence word, ReadOnlySpan<float> logs, Scratch scratch)
    {
        var scores = scratch.Scores.AsSpan(0, tags);
        TensorPrimitives.Multiply(logs[..tags], trust[word.HasVector ? 1 : 0], scores);
        ListInputs(word, scratch);
        WeightedRows.Gather(scratch.Inputs.AsSpan(0, scratch.Count), scratch.Places, weights, scratch.Scores);
        TensorPrimitives.Subtract(scores, TensorPrimitives.Max<float>(scores), scores);
        TensorPrimitives.Exp<float>(scores, scores);
        TensorPrimitives.Divide(scores, TensorPrimitives.Sum<float>(scores), scores);
        return scores;
    }

    /// <summary>Changes the weights after a prediction. Only whoever is fitting the guesser may call it.</summary>
    /// <param name="step">How far to move each tag's score, for an input of 1.</param>
    public void Learn(Evidence word, float[] step, float trustStep, Scratch scratch)
    {
        WeightedRows.Scatter(scratch.Inputs.AsSpan(0, scratch.Count), scratch.Places, step, weights);
        trust[word.HasVector ? 1 : 0] += trustStep;
    }

    private static int Inputs(WordVectors vectors) =>
        (Spelling.Shapes * WordVectors.CapitalLevels) + (2 * vectors.Dimensions) + (2 * vectors.Grains.Sum());

    private void ListInputs(Evidence word, Scratch scratch)
    {
        var (dimensions, first) = (vectors.Dimensions, Spelling.Shapes * WordVectors.CapitalLevels);
        scratch.Count = 0;
        Add((vectors.Capitals(word.Row) * Spelling.Shapes) + (int)word.Shape);
        bool hasCapital = word.Shape is Shape.Capitalised or Shape.CapitalisedHyphenated or Shape.Upper;
        for (int copies = !word.HasVector ? 0 : hasCapital ? 2 : 1; copies > 0; copies--)
        {
            vectors.Read(word.Row, scratch.Inputs.AsSpan(scratch.Count, dimensions), VectorLength);
            TensorPrimitives.Add<int>(scratch.Steps, first * width, scratch.Places.AsSpan(scratch.Count));
            (scratch.Count, first) = (scratch.Count + dimensions, first + dimensions);
            for (int grain = 0; grain < vectors.Grains.Count; first += vectors.Grains[grain++])
            {
                Add(first + vectors.ClassOf(word.Row, grain));
            }
        }

        void Add(int input) => (scratch.Inputs[scratch.Count], scratch.Places[scratch.Count++]) = (1, input * width);
    }

    /// <param name="Row">The word's row among the vectors, or -1.</param>
    internal readonly record struct Evidence(int Row, Shape Shape)
    {
        public bool HasVector => Row >= 0;
    }

    /// <summary>The memory that one thread guesses in.</summary>
    internal sealed class Scratch(WordVectors vectors, int width)
    {
        public VectorVocabulary.Finder Finder { get; } = vectors.CreateFinder();

        public int[] Steps { get; } = WeightedRows.Places(vectors.Dimensions, width);

        public float[] Logs { get; } = new float[width];

        public float[] Scores { get; } = new float[width];

        /// <summary>The latest word's inputs that are not 0, where their weights are, and how many there are.</summary>
        public float[] Inputs { get; } = new float[1 + (2 * (vectors.Dimensions + vectors.Grains.Count))];

        public int[] Places { get; } = new int[1 + (2 * (vectors.Dimensions + vectors.Grains.Count))];

        public int Count { get; set; }
    }
}
