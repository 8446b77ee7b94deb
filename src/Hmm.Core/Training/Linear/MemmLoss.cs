using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A MEMM's loss: a softmax at each token, given the right tag before it.</summary>
internal sealed class MemmLoss(Examples examples, WeightLayout layout, Transitions transitions, Backpropagation network)
    : LossPass(examples, layout, transitions, network)
{
    protected override double Sum(CancellationToken cancellation)
    {
        float[] scores = new float[Width];
        var room = new Candidate[Tags];
        double[] terms = new double[Tags];
        double loss = 0;
        foreach (var sentence in Examples.Sentences)
        {
            cancellation.ThrowIfCancellationRequested();
            loss -= TakeGoldTransitions(sentence, stop: false);
            int previous = Tags;
            foreach (ref readonly var token in Examples.Tokens.Slice(sentence.Start, sentence.Length))
            {
                Network.Score(token, scores);
                var candidates = Candidates(token, scores, room);
                var odds = terms.AsSpan(0, candidates.Length);
                double[] row = Transitions.Row(previous);
                for (int i = 0; i < odds.Length; i++)
                {
                    odds[i] = row[candidates[i].Tag] + candidates[i].Score;
                }

                double largest = TensorPrimitives.MaxNumber<double>(odds);
                TensorPrimitives.Subtract(odds, largest, odds);
                TensorPrimitives.Exp<double>(odds, odds);
                double total = Distribution.Sum(odds);
                loss += largest + Math.Log(total) - scores[token.Gold];
                Array.Clear(scores);
                for (int i = 0; i < odds.Length; i++)
                {
                    int tag = candidates[i].Tag;
                    TransitionErrors[previous, tag] += scores[tag] = (float)(odds[i] / total);
                }

                Network.AccumulateGradient(token, scores);
                previous = token.Gold;
            }
        }

        return loss;
    }
}
