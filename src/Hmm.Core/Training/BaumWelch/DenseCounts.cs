using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Hmm.Numerics;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>Expected counts for every state, with rows for the words that the shards hold and no others.</summary>
/// <param name="steps">[from, to], with the start as the last row and the stop as the last column.</param>
/// <param name="words">The model's number for each row of <paramref name="emissions"/>.</param>
/// <param name="emissions">[row, state].</param>
/// <param name="vocabulary">How many words the model has.</param>
internal sealed class DenseCounts(Matrix steps, int[] words, Matrix emissions, int vocabulary) : ExpectedCounts
{
    private bool complete;

    public Matrix Steps => steps;

    /// <summary>Whether the rows that it was made with were rounded by <see cref="CoarseCounts"/>.</summary>
    public bool IsCoarse { private get; init; }

    /// <summary>[word, state], for every word of the model.</summary>
    public Matrix Emissions
    {
        get
        {
            if (!complete)
            {
                var all = new Matrix(vocabulary, emissions.Columns);
                MoveTo(all);
                (words, emissions, complete) = ([.. Enumerable.Range(0, vocabulary)], all, true);
            }

            return emissions;
        }
    }

    public static DenseCounts Unpack(Unpacker unpacker, int vocabulary)
    {
        var (steps, words) = (Matrix.Unpack(unpacker), unpacker.Array<int>());
        var emissions = unpacker.Flag() ? CoarseCounts.Unpack(unpacker) : Matrix.Unpack(unpacker);
        return new DenseCounts(steps, words, emissions, vocabulary) { LogLikelihood = unpacker.Value<double>() };
    }

    public override void Pack(Packer packer)
    {
        steps.Pack(packer);
        packer.Array<int>(words);
        packer.Flag(IsCoarse && !complete);
        if (IsCoarse && !complete)
        {
            CoarseCounts.Pack(emissions, packer);
        }
        else
        {
            emissions.Pack(packer);
        }

        packer.Value(LogLikelihood);
    }

    public override void Add(Statistics later)
    {
        var other = (DenseCounts)later;
        LogLikelihood += other.LogLikelihood;
        TensorPrimitives.Add(steps.All, other.Steps.All, steps.All);
        other.MoveTo(Emissions);
    }

    public override bool Reaches(int state) => Distribution.Sum(steps[state]) > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveTo(Matrix total)
    {
        const int Ahead = 8;
        for (int row = 0; row < words.Length; row++)
        {
            Cache.Fetch(in total[words[Math.Min(row + Ahead, words.Length - 1)], 0], total.Width);
            Rows.Add(emissions.Padded(row), total.Padded(words[row]));
        }

        emissions.Recycle();
    }
}
