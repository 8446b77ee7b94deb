using Hmm.Models;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Words;

/// <summary>The options that say how an HMM over words starts.</summary>
internal interface IWordStartOptions : IBaumWelchOptions
{
    IReadOnlyDictionary<string, IReadOnlyList<string>>? Dictionary { get; }
    ModelKind? Kind { get; }
}

/// <summary>Starts an HMM over words: from the text's vocabulary and, for a good start, its bigrams.</summary>
internal abstract class WordLearner(IWordStartOptions options, TrainingInputs inputs) : Learner
{
    private VocabularyCounts? text;

    protected IWordStartOptions Options { get; } = options.Kind is null or ModelKind.Bigram or ModelKind.Trigram
        ? options
        : throw new OptionException("Baum-Welch's `kind` is bigram or trigram.");

    protected TrainingInputs Inputs => inputs;

    /// <summary>What the first round counted.</summary>
    protected VocabularyCounts Text => text!;

    /// <summary>What to add to its report: a warning if the vectors lack most of the text.</summary>
    protected virtual string Remark =>
        inputs.Vectors is { } vectors && ShareKnown(vectors) is < 0.5 and var share
            ? $"; only {(int)(100 * share)}% of the tokens have a vector. Learn the vectors from more text in this "
                + "language, or leave them out"
            : "";

    public override Round FirstRound() => new VocabularyCounts.Counting(inputs.Column);

    public override Round ReadRound(byte mark, Unpacker unpacker) =>
        mark == VocabularyCounts.Mark ? FirstRound() : BigramCounts.Counting.Unpack(unpacker);

    public override (RoundReport Report, Start Next) Update(Round round, Statistics total, Random random)
    {
        if (round is BigramCounts.Counting counting)
        {
            return (new RoundReport("start"), FromBigrams(counting.Entries, (BigramCounts)total, random));
        }

        text = (VocabularyCounts)total;
        TagSet.RequireFew(text.Tags, inputs.Column);
        string note = $"{text.Tokens} tokens, {text.Words.Count} words{Remark}";
        return (new RoundReport("vocabulary") { Note = note }, Restart(random));
    }

    public override Start Restart(Random random) =>
        inputs.From is not null ? FromModel(inputs.From)
        : Options.Plain ? AtRandom(random)
        : new Start(BigramCounts.Counting.Over(Options.Dictionary is null ? Text.Entries() : Text.Words, Text.Tokens));

    public override void Forget() => text = null;

    public override void Pack(Packer packer) => packer.Optional(text);

    public override void Resume(Unpacker unpacker) => text = unpacker.Optional(VocabularyCounts.Unpack);

    protected abstract Start FromModel(Model model);

    /// <summary>The textbook start, with no prior.</summary>
    protected abstract Start AtRandom(Random random);

    protected abstract Start FromBigrams(Vocabulary entries, BigramCounts bigrams, Random random);

    /// <summary>The tags that the text has, and numbered states to make up the rest.</summary>
    protected TagSet NameStates() => NameStates(Text.Tags, Text.SchemeOf(Text.Tags.Texts()));

    /// <summary>
    /// The class of each entry, and last of the boundary. A word with kept tags stays with its commonest.
    /// </summary>
    protected int[] Cluster(TagSet tags, Vocabulary entries, BigramCounts bigrams, Random random)
    {
        var scratch = new ArrayBufferWriter<byte>();
        int[] pinned = [.. Enumerable.Repeat(-1, entries.Count)];
        foreach (var (pair, _) in Text.Tagged.Counts.OrderBy(pair => pair.Value))
        {
            if (entries.Find(Text.Words[pair.A]) is >= 0 and int entry)
            {
                pinned[entry] = tags.Find(Text.Tags[pair.B]);
            }
        }

        // A capital at the start of a sentence makes no new word, and would use up classes.
        int[] standsFor = [.. Enumerable.Range(0, entries.Count).Select(LowerIfCommoner), entries.Count];
        var pairs = new Tally();
        pairs.Add(bigrams.Pairs, pair => new Triple(standsFor[pair.A], standsFor[pair.B], 0));
        int[] classOf = ExchangeClustering.Run(new BigramCounts(pairs), pinned, tags.Count, random, Cancellation);
        return Array.ConvertAll(standsFor, entry => classOf[entry]);

        int LowerIfCommoner(int entry) =>
            pinned[entry] < 0 && entries.Find(Spelling.Recase(entries[entry], 0, scratch)) is >= 0 and int lower
                ? Math.Min(lower, entry)
                : entry;
    }

    private double ShareKnown(WordVectors vectors)
    {
        var finder = vectors.CreateFinder();
        var known = Enumerable.Range(0, Text.Words.Count).Where(word => finder.FindWord(Text.Words[word]) >= 0);
        return known.Sum(word => (double)Text.Counts[word]) / Text.Tokens;
    }
}
