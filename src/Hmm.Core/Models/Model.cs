using Hmm.Models.Markov;

namespace Hmm.Models;

/// <summary>Parameters that can fill a lattice. A model never changes, so any number of threads may share it.</summary>
/// <remarks>What only some models can do is asked of them here, so that nobody tests which one they hold.</remarks>
internal abstract class Model(TagSet tags, InputSchema schema) : IPackable
{
    public TagSet Tags => tags;
    /// <summary>What its lattices are over: the tags, or the same number of states for each tag in turn.</summary>
    public virtual TagSet States => tags;

    public int StatesPerTag => States.Count / tags.Count;

    public InputSchema Schema => schema;

    /// <summary>Its family's number in the model file.</summary>
    public abstract byte Family { get; }

    public abstract ModelKind Kind { get; }

    /// <summary>The log score of each move from state to state.</summary>
    public Transitions Transitions => field ??= CreateTransitions();

    /// <summary>The words that it was trained on, and any <see cref="ClassEntry"/> that stands for others.</summary>
    public abstract Vocabulary Words { get; }

    /// <summary>Words that show how running text is to be split for it.</summary>
    public virtual Vocabulary Conventions => Words;

    /// <summary>Whether it is to be shown words as they came, and not as <see cref="Words"/> spells them.</summary>
    public virtual bool ReadsAnySpelling => false;

    /// <summary>The word vectors that it is, or that it was trained with.</summary>
    public virtual WordVectors? Vectors => null;

    /// <summary>The pretrained encoder that it is, or that it was trained with.</summary>
    public virtual INetwork? Encoder => null;

    /// <summary>The parts of its training data that other models labelled.</summary>
    public IReadOnlyList<ModelLabelling> ModelLabelled { get; private set; } = [];

    /// <summary>Whether it holds more than model format 1 has room for.</summary>
    public virtual bool IsExtended => schema.IsExtended || Vectors is not null;

    /// <summary>Whether a path scores log P(words, tags), and not log P(tags | words) plus a constant.</summary>
    public virtual bool IsGenerative => false;

    /// <summary>Whether the tags that pruning leaves out may still hold much of the probability.</summary>
    public virtual bool PruningShows => false;

    /// <summary>Whether sentences end by a move to the stop. If not, ending is free at any point.</summary>
    public virtual bool HasStop => true;

    /// <summary>Whether its tags may be states with no meaning, whatever they are called.</summary>
    public virtual bool HasLatentStates => false;

    /// <summary>What a summary calls the entries that are typical of a tag, and what it puts between them.</summary>
    public virtual (string Heading, string Separator) Typical => ("typical words", "  ");

    /// <summary>The error for a question that only an HMM can answer.</summary>
    public static HmmException NotGenerative(string question) =>
        new($"This model knows tags given words, not words, so it cannot {question}. Use a bigram or trigram model.");

    /// <summary>Whether the word, with its accents composed, was seen in training.</summary>
    public bool Knows(ReadOnlySpan<byte> word) => Words.Find(word) >= 0;

    /// <summary>A tag's states, for a mask.</summary>
    public int[] StatesOf(int tag) =>
        States == tags ? tags.Only(tag) : [.. Enumerable.Range(tag * StatesPerTag, StatesPerTag)];

    public abstract Scorer CreateScorer();

    /// <summary>The parameters as rows, for the database and for people.</summary>
    public abstract ParameterTables Tables();

    /// <summary>Writes what belongs to its family. <see cref="ModelFile"/> writes the tags and the schema.</summary>
    public abstract void Pack(Packer packer);

    /// <summary>What people are shown moves between: its states, unless those are its own affair.</summary>
    public virtual TagSet ShownStates => States;

    /// <summary>The moves out of one of those, the stop last: probabilities if it is generative.</summary>
    public virtual double[] MovesFrom(int previous) => Transitions.Row(previous);

    /// <summary>Each state's share, stay and readings, if its transitions are one full table.</summary>
    public virtual IReadOnlyList<StateSummary> Summarise() => [];

    /// <summary>The model as an HMM, for a question that only one can answer.</summary>
    public virtual HiddenMarkovModel AsHmm(string question) => throw NotGenerative(question);

    /// <summary>Its vectors, for work that cannot do without them.</summary>
    public WordVectors RequireVectors() =>
        Vectors ?? throw new HmmException("This model has no word vectors. Give one that was learnt as vectors.");

    public INetwork RequireEncoder() =>
        Encoder ?? throw new HmmException("This model has no encoder. Give the folder of a Hugging Face export.");

    /// <summary>The same model, with another record of what was <see cref="ModelLabelled"/>.</summary>
    public Model Recording(IReadOnlyList<ModelLabelling> parts)
    {
        var copy = (Model)MemberwiseClone();
        copy.ModelLabelled = parts;
        return copy;
    }

    /// <summary>A plainer model of the same corpus to compare it with, if it can make one.</summary>
    public virtual Model? Baseline() => null;

    /// <summary>The same model with the user's own features, which a file cannot hold.</summary>
    public virtual Model With(FeatureFunction function) =>
        throw new HmmException("This model was trained without a feature function. Use it as it is.");

    /// <summary>Writes it as text that other programs can read.</summary>
    public virtual void Export(Stream output) =>
        throw new HmmException("Only a first-order HMM can be written as JSON. Train one with `kind` bigram.");

    protected abstract Transitions CreateTransitions();
}
