using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>A MEMM's loss: a softmax at each token, given the right tag before it.</summary>
internal sealed class MemmLoss(TokenScores network) : LossPass(network)
{
    public override double Sum(IEnumerable<Slice[]> groups, CancellationToken cancellation)
    {
        var transitions = LinearModel.TransitionsOf(Network.Layout, Network.Weights);
        float[] scores = new float[Width];
        var room = new Candidate[Tags];
        double[] terms = new double[Tags];
        double loss = 0;
        foreach (var sentence in groups.SelectMany(group => group))
        {
            cancellation.ThrowIfCancellationRequested();
            loss -= TakeGoldTransitions(sentence, stop: false);
            int previous = Tags;
            foreach (ref readonly var token in Examples.Tokens.Slice(sentence.Start, sentence.Length))
            {
                Network.Score(token, scores);
                var candidates = Candidates(token, scores, room);
                var odds = terms.AsSpan(0, candidates.Length);
                double[] row = transitions.Row(previous);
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

                Network.Learn(token, scores);
                previous = token.Gold;
            }
        }

        return loss;
    }
}
