using System.Numerics.Tensors;

namespace Hmm.Inference;

/// <summary>A first-order lattice in which every token has a score for every tag, vectorised across tags.</summary>
internal sealed class DenseLattice : Lattice
{
    private readonly DenseForwardBackward forwardBackward = new();
    private readonly SparseLattice sparse = new();
    private Matrix? scores;
    private Matrix? work;
    private Matrix? posteriors;
    private int[] rows = [];

    /// <summary>The log score of each tag at a position, for the model to fill in.</summary>
    public Span<double> this[int position] => scores![position];

    public override Matrix Table => scores!;

    /// <remarks>It drops no path, whatever the beam.</remarks>
    public override void Viterbi(Span<int> paths, Span<double> scores, double beam = double.MaxValue)
    {
        foreach (var (start, length) in Sentences)
        {
            var path = paths.Slice(start, length);
            scores[0] = DenseViterbi.Run(Transitions.Dense, this.scores!, start, work!, path);
            scores = scores[1..];
        }
    }

    public override double ForwardBackward(int sentence, Span<double> marginals, ITransitionCounter? counter = null)
    {
        // In logs, scores may lie so far apart that scaled probabilities cannot hold them.
        return counter is null && Scaled(Sentences[sentence], marginals) is var total && double.IsFinite(total)
            ? total
            : AsSparse(sentence).ForwardBackward(0, marginals, counter);
    }

    public override SparseForwardBackward Posteriors(int sentence, Span<double> marginals) =>
        AsSparse(sentence).Posteriors(0, marginals);

    public override Trellis Trellis(int sentence) => AsSparse(sentence).Trellis(0);

    public override void Blank(ReadOnlySpan<int> positions)
    {
        foreach (int position in positions)
        {
            this[position].Clear();
        }
    }

    public override (SparseLattice Lattice, int Position) Listed(int position)
    {
        sparse.Reset(Transitions, 1);
        sparse.Add(this[position]);
        return (sparse, 0);
    }

    protected override void Clear()
    {
        // A matrix product fills whole tiles of rows.
        Matrix.Reserve(ref scores, Matrix.Pad(Length), Transitions.Tags);
        Matrix.Reserve(ref work, Length, Transitions.Tags);
    }

    protected override void Hold(int position, int[]? tags)
    {
        for (int tag = 0; tags is not null && tag < Transitions.Tags; tag++)
        {
            this[position][tag] = tags.AsSpan().Contains(tag) ? this[position][tag] : double.NegativeInfinity;
        }
    }

    private double Scaled(Slice sentence, Span<double> marginals)
    {
        var (weights, shift) = (work!, 0.0);
        Buffers.Grow(ref rows, sentence.Length);
        for (int i = 0; i < sentence.Length; i++)
        {
            double largest = TensorPrimitives.Max(this[sentence.Start + i]);
            TensorPrimitives.Subtract(this[sentence.Start + i], largest, weights[i]);
            TensorPrimitives.Exp(weights[i], weights[i]);
            (rows[i], shift) = (i, shift + largest);
        }

        var result = Matrix.Reserve(ref posteriors, sentence.Length, Transitions.Tags);
        result.From(0).Clear(sentence.Length);
        var tokens = new TokenWeights(weights, result, rows, shift);
        double total = forwardBackward.Run(Transitions.Dense, tokens, [sentence with { Start = 0 }], null);
        for (int i = 0; i < sentence.Length && !marginals.IsEmpty; i++)
        {
            result[i].CopyTo(marginals[(i * Transitions.Tags)..]);
        }

        return total;
    }

    private SparseLattice AsSparse(int sentence)
    {
        sparse.Reset(Transitions, Sentences[sentence].Length);
        for (int position = Sentences[sentence].Start; position < Sentences[sentence].End; position++)
        {
            sparse.Add(this[position]);
        }

        return sparse;
    }
}
