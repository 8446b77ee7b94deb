using System.Numerics.Tensors;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Finds the loss of sentences, and their errors. Its kinds differ in how scores become probabilities.</summary>
internal abstract class LossPass(TokenScores network)
{
    protected Examples Examples => network.Examples;

    protected int Tags => network.Layout.Tags;

    protected int Width => network.Layout.Width;

    protected TokenScores Network => network;

    /// <summary>[previous, tag]: how often the model expects each step, less how often it was taken.</summary>
    protected Matrix TransitionErrors { get; } = new(network.Layout.Tags + 1, network.Layout.Tags + 1);

    public static LossPass For(ModelKind kind, TokenScores network) =>
        kind == ModelKind.Memm ? new MemmLoss(network)
        : network.Layout.Tags <= LinearModel.MaxTagsForAll ? new DenseCrfLoss(network)
        : new SparseCrfLoss(network);

    /// <summary>Hands the network each token's posteriors, counts every step, and returns the loss.</summary>
    /// <param name="groups">Some of <see cref="Examples.Groups"/>.</param>
    public abstract double Sum(IEnumerable<Slice[]> groups, CancellationToken cancellation);

    /// <summary>Sets the gradient of the transitions, which are the first weights, and starts counting anew.</summary>
    public void TakeTransitions(float[] gradient)
    {
        for (int previous = 0; previous <= Tags; previous++)
        {
            var row = gradient.AsSpan(network.Layout.Transition(previous, 0));
            TensorPrimitives.ConvertTruncating<double, float>(TransitionErrors[previous], row);
        }

        TransitionErrors.All.Clear();
    }

    /// <summary>Counts the transitions of a sentence's right path as taken.</summary>
    /// <returns>Their score.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected double TakeGoldTransitions(Slice sentence, bool stop)
    {
        double score = 0;
        for (int i = sentence.Start, previous = Tags; i < sentence.End + (stop ? 1 : 0); i++)
        {
            int tag = i < sentence.End ? Examples.Tokens[i].Gold : Tags;
            score += network.Weights[network.Layout.Transition(previous, tag)];
            TransitionErrors[previous, tag]--;
            previous = tag;
        }

        return score;
    }

    /// <summary>
    /// The tags that a token may take, with their scores: all, or in a large tag set the hinted and the right one.
    /// </summary>
    public Span<Candidate> Candidates(in Examples.Example token, ReadOnlySpan<float> scores, Span<Candidate> room)
    {
        int count = 0;
        bool all = Tags <= LinearModel.MaxTagsForAll;
        for (; all && count < Tags; count++)
        {
            room[count] = new Candidate(count, 0, scores[count]);
        }

        bool hasGold = all;
        foreach (var hint in all ? default : Examples.Hints(Examples.Types[token.Type]))
        {
            room[count++] = new Candidate(hint.Tag, 0, scores[hint.Tag]);
            hasGold |= hint.Tag == token.Gold;
        }

        if (!hasGold)
        {
            room[count++] = new Candidate(token.Gold, 0, scores[token.Gold]);
        }

        return room[..count];
    }
}
