using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A CRF's loss on the sparse lattice, for a large tag set.</summary>
internal sealed class SparseCrfLoss(
    Examples examples,
    WeightLayout layout,
    Transitions transitions,
    Backpropagation network
) : LossPass(examples, layout, transitions, network)
{
    protected override double Sum(CancellationToken cancellation)
    {
        var (lattice, expected) = (new SparseLattice(), new TransitionTally(TransitionErrors));
        float[] scores = new float[Width];
        var room = new Candidate[Tags];
        double[] marginals = [];
        double loss = 0;
        foreach (var sentence in Examples.Sentences)
        {
            cancellation.ThrowIfCancellationRequested();
            var tokens = Examples.Tokens.Slice(sentence.Start, sentence.Length);
            lattice.Reset(Transitions, tokens.Length);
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
                Network.AccumulateGradient(tokens[i], scores);
            }
        }

        return loss;
    }
}
