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

    /// <summary>
    /// The same on words seen once, which are most like unseen ones. Vectors from little more than the corpus's own
    /// text know its other words well, and not these.
    /// </summary>
    private const double MinGainOnce = 0.04;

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
        var (with, without) = (HeldOutLosses(examples), HeldOutLosses(blind));
        double rare = Seen(SuffixGuesser.Rare).Any() ? SuffixGuesser.Rare : double.MaxValue;
        return Saves(MinGain, rare) && (Seen(1).Count() < MinWordsToJudge || Saves(MinGainOnce, 1));

        IEnumerable<int> Seen(double most) =>
            Enumerable.Range(0, examples.Length).Where(i => counts.Sum(examples[i].Word) <= most);

        bool Saves(double share, double most) =>
            Seen(most).Sum(i => with[i]) <= (1 - share) * Seen(most).Sum(i => without[i]);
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

    /// <summary>Each word's loss under a guesser that was fitted to the other half of them.</summary>
    private double[] HeldOutLosses(Example[] all)
    {
        var (first, second) = (all[..(all.Length / 2)], all[(all.Length / 2)..]);
        return [.. Losses(Fit(second), first), .. Losses(Fit(first), second)];
    }

    /// <summary>-log P(tag | word), averaged over each word's tokens.</summary>
    private double[] Losses(VectorGuesser guesser, Example[] some)
    {
        var scratch = guesser.CreateScratch();
        return Array.ConvertAll(some, example =>
        {
            var predicted = guesser.Predict(example.Evidence, example.Logs, scratch);
            var own = counts.Columns(example.Word);
            double loss = 0;
            for (int i = 0; i < own.Length; i++)
            {
                loss -= counts.Values(example.Word)[i] * Math.Log(1e-9 + predicted[own[i]]);
            }

            return loss / counts.Sum(example.Word);
        });
    }

    /// <param name="Logs">Those of the guess from the word's spelling, had it not been seen.</param>
    private readonly record struct Example(int Word, VectorGuesser.Evidence Evidence, float[] Logs);
}
