using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Measures how sure a MEMM or CRF is of a shard's held-out sentences, at each scale, and how right.</summary>
internal static class HeldOutText
{
    /// <summary>How far below its token's best a state may score and still count.</summary>
    private const float Margin = 14;

    /// <summary>New text is harder than any part of the corpus, so each mistake counts this much more.</summary>
    private const double Caution = 0.05;

    /// <param name="network">It has no margins.</param>
    public static Calibration Measure(ModelKind kind, TokenScores network)
    {
        var tags = network.Examples.Tags;
        var (examples, layout, calibration) = (network.Examples, network.Layout, new Calibration());
        var raw = LinearModel.TransitionsOf(layout, network.Weights);
        var moves = Array.ConvertAll(Calibration.Scales, scale => LinearModel.MovesOf(raw, tags, scale));
        var (pass, plain) = (LossPass.For(kind, network), new SparseLattice());
        Lattice scaled = layout.Tags <= LinearModel.MaxTagsForAll ? new DenseLattice() : new SparseLattice();
        double[] marginals = [];
        foreach (var sentence in examples.Groups.Skip(examples.Learnt).SelectMany(group => group))
        {
            var tokens = examples.Tokens.Slice(sentence.Start, sentence.Length);
            plain.Reset(raw, tokens.Length);
            Fill(plain, tokens, pass, network, normalises: kind == ModelKind.Memm);
            Buffers.Grow(ref marginals, (long)tokens.Length * layout.Tags);
            var found = marginals.AsSpan(0, tokens.Length * layout.Tags);
            for (int i = 0; i < moves.Length; i++)
            {
                scaled.Reset(moves[i], tokens.Length);
                Scale(plain, Calibration.Scales[i], scaled);
                bool hasPath = double.IsFinite(scaled.ForwardBackward(0, found));
                calibration.Gaps[i] += hasPath ? Overconfidence(tokens, found, tags.Count) : 0;
            }

            calibration.Tokens += tokens.Length;
        }

        return calibration;
    }

    private static void Fill(
        SparseLattice lattice,
        ReadOnlySpan<Examples.Example> tokens,
        LossPass pass,
        TokenScores network,
        bool normalises
    )
    {
        var (scores, room) = (new float[network.Layout.Width], new Candidate[network.Layout.Tags]);
        double[] terms = new double[room.Length];
        for (int i = 0; i < tokens.Length; i++)
        {
            network.Score(tokens[i], scores);
            Array.Fill(terms, double.NegativeInfinity);
            foreach (var candidate in pass.Candidates(tokens[i], scores, room))
            {
                terms[candidate.Tag] = candidate.Score;
            }

            lattice.Add(terms, min: terms[Distribution.Mode(terms)] - Margin);
            if (normalises)
            {
                LocalNormaliser.Charge(lattice, i, i == 0, lattice[i], lattice.Transitions, 1, terms);
            }
        }
    }

    private static void Scale(SparseLattice from, double scale, Lattice to)
    {
        for (int position = 0; position < from.Length; position++)
        {
            var candidates = from[position];
            if (to is DenseLattice dense)
            {
                dense[position].Fill(double.NegativeInfinity);
                foreach (var candidate in candidates)
                {
                    dense[position][candidate.Tag] = scale * candidate.Score;
                }

                continue;
            }

            var room = ((SparseLattice)to).Add(candidates.Length);
            for (int i = 0; i < room.Length; i++)
            {
                room[i] = candidates[i] with { Score = scale * candidates[i].Score };
            }
        }
    }

    /// <summary>The sum over the tokens of the largest marginal, less 1 where its tag is right.</summary>
    private static double Overconfidence(ReadOnlySpan<Examples.Example> tokens, Span<double> marginals, int tags)
    {
        var (states, sum) = (marginals.Length / tokens.Length, 0.0);
        Span<double> byTag = new double[tags];
        for (int i = 0; i < tokens.Length; i++)
        {
            var row = marginals.Slice(i * states, states);
            if (states > tags)
            {
                Tagging.Chains.ToTags(row, byTag);
                row = byTag;
            }

            double most = TensorPrimitives.MaxNumber<double>(row);
            sum += most - (row[tokens[i].Gold / (states / tags)] == most ? 1 : -Caution);
        }

        return sum;
    }
}
