using System.Numerics.Tensors;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>One shard's round: a pass of small steps through its sentences, on a copy of the weights.</summary>
/// <remarks>
/// The dense weights move by Adam, which starts afresh. An embedding is seldom used, so it moves by AdaGrad, whose one
/// sum for each row goes on from round to round.
/// </remarks>
internal sealed class LocalSteps
{
    private const int MaxStepTokens = 384;

    /// <summary>A small shard takes smaller steps, so that it has about this many.</summary>
    private const int MinSteps = 64;

    /// <summary>The embeddings' learning rate, as a multiple of that of the other weights.</summary>
    private const float EmbeddingRate = 20;

    /// <summary>Where AdaGrad's sum starts, so that a tiny first gradient does not make a whole step.</summary>
    private const float FirstSquares = 1e-3f;

    private const float WeightDecay = 0.05f;

    /// <summary>Adam's first steps are guesses, and are made shorter.</summary>
    private const int WarmUp = 8;

    /// <summary>Sentences of a like length share a step, among those of so many steps.</summary>
    private const int StepsSorted = 4;

    private readonly EpochRound round;
    private readonly Shard shard;
    private readonly LstmExamples examples;
    private readonly Random random;
    private readonly WeightChanges changes;
    private readonly LstmNetwork network;
    private readonly LstmWeights means;
    private readonly LstmWeights squares;

    public LocalSteps(EpochRound round, Shard shard, LstmExamples examples)
    {
        (this.round, this.shard, this.examples) = (round, shard, examples);
        random = new Random(unchecked((int)((shard.FirstToken * 7919) + (round.Number * 104_729L))));
        changes = new WeightChanges(round.Weights.Clone());
        network = new LstmNetwork(round.Design, changes.Sum, examples);
        (means, squares) = (network.Gradient.Clone(), network.Gradient.Clone());
    }

    public WeightChanges Run(CancellationToken cancellation)
    {
        var held = examples.Sentences.ToLookup(s =>
            round.Calibrates && Calibration.HoldsOut(shard.FirstToken + s.Start)
        );
        foreach (var sentences in Cut(held[true], MaxStepTokens))
        {
            cancellation.ThrowIfCancellationRequested();
            network.Calibrate(sentences, changes.Calibration);
        }

        var (batches, noise, margins) = (Shuffled([.. held[false]]), CreateNoise(), round.Margins());
        for (int step = 0; step < batches.Length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            changes.Loss += network.Learn(batches[step], margins, noise);
            float rate = round.RateAt((float)step / batches.Length);
            MoveDense(rate * Math.Min(1f, (step + 1f) / Math.Min(WarmUp, batches.Length)), step + 1);
            MoveEmbeddings(rate * EmbeddingRate);
        }

        return changes.Since(round.Weights, held[false].Sum(sentence => sentence.Length));
    }

    /// <summary>Cuts sentences into runs of at least so many tokens, each with its longest first.</summary>
    private static IEnumerable<Slice[]> Cut(IEnumerable<Slice> sentences, int tokens)
    {
        var (run, taken) = (0, 0);
        return sentences
            .GroupBy(sentence =>
            {
                (run, taken) = taken >= tokens ? (run + 1, sentence.Length) : (run, taken + sentence.Length);
                return run;
            })
            .Select(together => together.OrderByDescending(sentence => sentence.Length).ToArray());
    }

    private Slice[][] Shuffled(Slice[] sentences)
    {
        random.Shuffle(sentences);
        int size = Math.Clamp(shard.Tokens / MinSteps, 1, MaxStepTokens);
        Slice[][] batches = [.. Cut(Cut(sentences, StepsSorted * size).SelectMany(sorted => sorted), size)];
        random.Shuffle(batches);
        return batches;
    }

    private LstmNetwork.Noise CreateNoise()
    {
        var (design, seen, share) = (round.Design, round.Problem.Value.Seen, round.Settings.Dropout);
        return new(
            new Dropout(share, design.Inputs, random),
            new Dropout(share, design.CellsOf(1).End, random),
            new WordNoise(seen, random)
        );
    }

    private void MoveDense(float rate, int steps)
    {
        float unbiased =
            MathF.Sqrt(1 - MathF.Pow(Moments.SecondDecay, steps)) / (1 - MathF.Pow(Moments.FirstDecay, steps));
        for (int i = 0; i < means.Dense.Count; i++)
        {
            var (table, slopes) = (changes.Sum.Dense[i], network.Gradient.Dense[i]);
            Moments.Step(table, slopes, means.Dense[i], squares.Dense[i], rate * unbiased, 1 - (rate * WeightDecay));
        }
    }

    private void MoveEmbeddings(float rate)
    {
        for (int place = 0; place < network.Words.Used.Count; place++)
        {
            int feature = network.Words.Used[place];
            var slope = network.Words.Gradient(place);
            var row = changes.Sum.Embeddings[feature];
            changes.Squares[feature] += TensorPrimitives.SumOfSquares<float>(slope) / slope.Length;
            changes.Users[feature] = 1;
            float length = MathF.Sqrt(FirstSquares + round.Squares[feature] + changes.Squares[feature]);
            TensorPrimitives.MultiplyAdd(slope, -rate / length, row, row);
        }
    }
}
