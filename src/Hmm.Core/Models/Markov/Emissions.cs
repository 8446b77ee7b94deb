using System.Text.Json;

namespace Hmm.Models.Markov;

/// <summary>What an HMM's states emit: words, symbols or numbers.</summary>
internal abstract record Emissions
{
    private static readonly Vocabulary None = new();

    /// <summary>The words or symbols that it lists, if it emits such.</summary>
    public virtual Vocabulary Words => None;

    /// <summary>Whether an observation depends on the tag before its own too.</summary>
    public virtual bool SeesPreviousTag => false;

    /// <summary>Makes what gives each token log P(observation | tag).</summary>
    public abstract Scorer CreateScorer();

    public abstract IEnumerable<EmissionRow> Rows(TagSet tags);

    /// <summary>P(word | tag) for those of the <see cref="Words"/> that a tag emits.</summary>
    public virtual IEnumerable<(int Word, double Probability)> Of(int tag) => [];

    /// <summary>Makes what draws a token, given the tag before and its own: null if that emits nothing.</summary>
    public virtual Func<int, int, string?> CreateSampler(Random random)
    {
        Dictionary<int, (int Word, double Probability)[]> listed = [];
        return (previous, tag) =>
        {
            var words = listed.GetValueOrDefault(tag) ?? (listed[tag] = [.. Of(tag)]);
            double[] weights = Array.ConvertAll(words, e => e.Probability * ContextRatio(e.Word, previous, tag));
            return Distribution.Draw(weights, random) is >= 0 and int drawn && Words[words[drawn].Word] is var word
                ? ClassEntry.Show(word).Replace(' ', ClassEntry.Is(word) ? '_' : ' ')
                : null;
        };
    }

    /// <summary>Draws the readings that go with a token, if it emits any.</summary>
    public virtual double[]? DrawReadings(int state, Random random) => null;

    /// <summary>How many numbers it has that the others do not settle. A class of unseen words is none.</summary>
    public virtual long FreeParameters(int states) =>
        states * (Words.Count - (Words.Find(WordFolding.AnyWord) < 0 ? 1L : 2L));

    /// <summary>Writes the members of one state's object in an HMM's JSON.</summary>
    public virtual void Write(Utf8JsonWriter json, int state)
    {
        foreach (var (word, probability) in Of(state).Where(emission => emission.Probability > 0))
        {
            json.WriteNumber(ClassEntry.Show(Words[word]), probability);
        }
    }

    /// <summary>What the tag before multiplies P(word | tag) by.</summary>
    public virtual double ContextRatio(int word, int previous, int tag) => 1;
}
