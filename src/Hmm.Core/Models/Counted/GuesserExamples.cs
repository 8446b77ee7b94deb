using System.Numerics.Tensors;

namespace Hmm.Models.Counted;

/// <summary>A corpus's words as if each were unknown, to which a <see cref="VectorGuesser"/> is fitted.</summary>
/// <remarks>Each word counts once, however often it was seen: an unseen word is a new type, not a new token.</remarks>
internal sealed class GuesserExamples
{
    private const int Epochs = 6;

    /// <summary>The fewest steps of stochastic gradient descent, so that a few words are enough.</summary>
    private const int MinSteps = 2000;

    /// <summary>The first step's size, for the weights and for the trust in spelling. Both fall to 0.</summary>
    private const float Rate = 0.04f;
    private const float TrustRate = 0.002f;

    /// <summary>The most words, times the tags, to learn from.</summary>
    private const int MaxCells = 4_000_000;

    /// <summary>The share of the loss on held-out words that vectors must save to be worth using.</summary>
    private const double MinGain = 0.05;

    /// <summary>With fewer words than this, that loss is mostly chance.</summary>
    private const int MinWordsToJudge = 300;

    private readonly WordVectors vectors;
    private readonly SparseRows counts;
    private readonly int tags;
    private readonly Example[] examples;

    /// <param name="counts">[word, tag]: how often each pair was seen.</param>
    public GuesserExamples(WordVectors vectors, SuffixGuesser spelling, Vocabulary words, SparseRows counts, int tags)
    {
        (this.vectors, this.counts, this.tags) = (vectors, counts, tags);
        var (blank, scratch) = (VectorGuesser.Blank(vectors, tags), new SuffixGuesser.Scratch(tags));
        var room = blank.CreateScratch();
        int[] seen = [.. Enumerable.Range(0, counts.Rows).Where(word => counts.Sum(word) > 0)];
        new Random(0).Shuffle(seen);
        examples = [.. seen.Take(MaxCells / tags).Select(HeldOut)];

        Example HeldOut(int word)
        {
            float[] logs = new float[tags];
            return new Example(word, blank.Read(words[word], spelling.GuessWithout(word, scratch), logs, room), logs);
        }
    }

    /// <summary>
    /// Whether the vectors tell more of the words' tags than spelling does. Those of another language, or of too
    /// little text, do not, and would only add noise.
    /// </summary>
    public bool AreTelling()
    {
        if (examples.Length < MinWordsToJudge)
        {
            return 2 * examples.Count(example => example.Evidence.HasVector) >= examples.Length;
        }

        var blind = Array.ConvertAll(examples, one => one with { Evidence = one.Evidence with { Row = -1 } });
        int half = examples.Length / 2;
        return CrossLoss(examples) <= (1 - MinGain) * CrossLoss(blind);

        double CrossLoss(Example[] all) => Loss(Fit(all[..half]), all[half..]) + Loss(Fit(all[half..]), all[..half]);
    }

    public VectorGuesser Fit() => Fit(examples);

    private VectorGuesser Fit(Example[] some)
    {
        var guesser = VectorGuesser.Blank(vectors, tags);
        var (scratch, step) = (guesser.CreateScratch(), new float[Matrix.Pad(tags)]);
        int steps = some.Length == 0 ? 0 : Math.Max(MinSteps, Epochs * some.Length);
        for (int done = 0; done < steps; done++)
        {
            var (word, evidence, logs) = some[done % some.Length];
            TensorPrimitives.Negate<float>(guesser.Predict(evidence, logs, scratch), step);
            for (int i = 0; i < counts.Columns(word).Length; i++)
            {
                step[counts.Columns(word)[i]] += (float)(counts.Values(word)[i] / counts.Sum(word));
            }

            float left = 1 - ((float)done / steps);
            float trustStep = TrustRate * left * TensorPrimitives.Dot<float>(step.AsSpan(0, tags), logs);
            TensorPrimitives.Multiply(step, Rate * left, step);
            guesser.Learn(evidence, step, trustStep, scratch);
        }

        return guesser;
    }

    /// <summary>-Σ log P(tag | word) over the rare words, which stand in for unseen ones.</summary>
    private double Loss(VectorGuesser guesser, Example[] some)
    {
        var scratch = guesser.CreateScratch();
        bool hasRare = Array.Exists(some, example => counts.Sum(example.Word) <= SuffixGuesser.Rare);
        double loss = 0;
        foreach (var (word, evidence, logs) in some.Where(e => !hasRare || counts.Sum(e.Word) <= SuffixGuesser.Rare))
        {
            var predicted = guesser.Predict(evidence, logs, scratch);
            for (int i = 0; i < counts.Columns(word).Length; i++)
            {
                loss -= counts.Values(word)[i] / counts.Sum(word) * Math.Log(1e-9 + predicted[counts.Columns(word)[i]]);
            }
        }

        return loss;
    }

    /// <param name="Logs">Those of the guess from the word's spelling, had it not been seen.</param>
    private readonly record struct Example(int Word, VectorGuesser.Evidence Evidence, float[] Logs);
}
