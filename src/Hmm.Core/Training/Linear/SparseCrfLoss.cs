using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A CRF's loss on the sparse lattice, for a large tag set.</summary>
internal sealed class SparseCrfLoss(TokenScores network) : LossPass(network)
{
    public override double Sum(IEnumerable<Slice[]> groups, CancellationToken cancellation)
    {
        var transitions = LinearModel.TransitionsOf(Network.Layout, Network.Weights);
        var (lattice, expected) = (new SparseLattice(), new TransitionTally(TransitionErrors));
        float[] scores = new float[Width];
        var room = new Candidate[Tags];
        double[] marginals = [];
        double loss = 0;
        foreach (var sentence in groups.SelectMany(group => group))
        {
            cancellation.ThrowIfCancellationRequested();
            var tokens = Examples.Tokens.Slice(sentence.Start, sentence.Length);
            lattice.Reset(transitions, tokens.Length);
            foreach (ref readonly var token in tokens)
            {
                Network.Score(token, scores);
                var candidates = Candidates(token, scores, room);
                candidates.CopyTo(lattice.Add(candidates.Length));
                loss -= scores[token.Gold];
            }

            Buffers.Grow(ref marginals, (long)tokens.Length * Tags);
            loss +=
                lattice.ForwardBackward(0, marginals.AsSpan(0, tokens.Length * Tags), expected)
                - TakeGoldTransitions(sentence, stop: true);
            for (int i = 0; i < tokens.Length; i++)
            {
                TensorPrimitives.ConvertTruncating<double, float>(marginals.AsSpan(i * Tags, Tags), scores);
                scores.AsSpan(Tags).Clear();
                Network.Learn(tokens[i], scores);
            }
        }

        return loss;
    }
}
