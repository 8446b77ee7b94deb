using System.Numerics.Tensors;
using Hmm.Inference;
using Hmm.Models.Linear;

namespace Hmm.Training.Gradient;

/// <summary>A CRF's loss on the sparse lattice, for a large tag set.</summary>
internal sealed class SparseCrfLoss(Examples examples, WeightLayout layout, Transitions steps, Backpropagation network)
    : LossPass(examples, layout, steps, network),
        IStepCounter
{
    public void Count(int before, int previous, int tag, double probability) =>
        StepErrors[previous, tag] += probability;

    protected override double Sum(CancellationToken cancellation)
    {
        var lattice = new SparseLattice();
        float[] scores = new float[Width];
        var room = new Candidate[Tags];
        double[] marginals = [];
        double loss = 0;
        foreach (var sentence in Examples.Sentences)
        {
            cancellation.ThrowIfCancellationRequested();
            var tokens = Examples.Tokens.Slice(sentence.Start, sentence.Length);
            lattice.Reset(Steps);
            foreach (ref readonly var token in tokens)
            {
                Network.Score(token, scores);
                lattice.Add(Candidates(token, scores, room));
                loss -= scores[token.Gold];
            }

            Buffers.Grow(ref marginals, (long)tokens.Length * Tags);
            loss +=
                lattice.ToTrellis().Sum(marginals.AsSpan(0, tokens.Length * Tags), this)
                - TakeGoldSteps(sentence, stop: true);
            for (int i = 0; i < tokens.Length; i++)
            {
                TensorPrimitives.ConvertTruncating<double, float>(marginals.AsSpan(i * Tags, Tags), scores);
                Network.Blame(tokens[i], scores);
            }
        }

        return loss;
    }
}
