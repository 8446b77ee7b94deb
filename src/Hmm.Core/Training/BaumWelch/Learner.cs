using Hmm.Models;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>The options that Baum-Welch reads, whatever the emissions.</summary>
internal interface IBaumWelchOptions
{
    int? States { get; }
    int? MaxStates { get; }
    int? Iterations { get; }
    double? Tolerance { get; }
    int Seed { get; }
    int? Restarts { get; }
    bool Plain { get; }
    bool KeepTags { get; }
}

/// <summary>A round on the way to Baum-Welch; or its first E-step, with the M-step that goes with it.</summary>
internal sealed record Start(Round Round, Estimator? Estimator = null);

/// <summary>What Baum-Welch needs of one family of HMMs: a way to a first model, an E-step and an M-step.</summary>
internal abstract class Learner : IPackable
{
    /// <summary>How many rounds to run unless the user says.</summary>
    public virtual int UsualRounds => 50;

    /// <summary>The model that stands for round 0, where the first model is only a roomier copy of it.</summary>
    public virtual Model? Given => null;

    /// <summary>How many states a start from nothing is to have. The trainer may try several counts.</summary>
    public int States { get; set; }

    /// <summary>That of the update under way, for a start that takes long to find.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>Adds to what is read of the corpus whatever its emissions need.</summary>
    public virtual Selection Select(Selection selection) => selection;

    /// <summary>Whether a model is run until its likelihood truly levels off, and not only until it slows.</summary>
    public virtual bool IsPatient(HiddenMarkovModel model) => false;

    /// <summary>What the log-likelihood lacks: the same in all rounds of a start, but not in all starts.</summary>
    public virtual double Omitted(HiddenMarkovModel model, ExpectedCounts counts) => 0;

    /// <summary>The first of the rounds that look at the text before there is a model.</summary>
    public abstract Round FirstRound();

    /// <summary>Reads one of those rounds, after its first byte. That of an E-step is taken.</summary>
    public abstract Round ReadRound(byte mark, Unpacker unpacker);

    /// <summary>Ends one of those rounds.</summary>
    public abstract (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random);

    /// <summary>Starts once more, from what those rounds found.</summary>
    public abstract Start Restart(Random random);

    /// <summary>Forgets what they found, since no start will need it again.</summary>
    public abstract void Forget();

    public abstract Expectation Under(HiddenMarkovModel model);

    public abstract Estimator ReadEstimator(Unpacker unpacker);

    public abstract void Pack(Packer packer);

    public abstract void Resume(Unpacker unpacker);

    /// <summary>The tags that are to be kept, and numbered states to make up the rest.</summary>
    protected TagSet NameStates(Vocabulary kept, SpanScheme scheme)
    {
        if (kept.Count > States)
        {
            throw new HmmException($"The text has {kept.Count} tags to keep. Raise `states` to at least that.");
        }

        var numbered = Enumerable.Range(0, int.MaxValue).Select(i => $"S{i}").Where(name => kept.Find(name) < 0);
        return new TagSet(kept.Texts().Order(StringComparer.Ordinal).Concat(numbered).Take(States), scheme);
    }
}
