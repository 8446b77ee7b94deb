using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Text;

namespace Hmm.Models.Counted;

/// <summary>
/// Fills a sparse lattice from a <see cref="CountedModel"/>, working out each spelling's candidates once.
/// </summary>
internal sealed class CountedScorer : Scorer
{
    /// <summary>The log of how much less likely than the best a partial path may be.</summary>
    private const double Beam = 6;

    /// <summary>A pruned lattice leaves out a tag that the word has this much less often than its commonest.</summary>
    private const double LeastShare = 0.004;

    private readonly CountedModel model;
    private readonly Lexicon lexicon;
    private readonly SparseLattice lattice = new();
    private readonly WordCache<Candidate> possible;
    private readonly WordCache<Candidate> likely;
    private readonly SuffixGuesser.Scratch scratch;
    private readonly Candidate[] described;
    private readonly Candidate[] held;
    private readonly int[] contextStarts; // [cell of the context table]: its row in contextRows, or 0 until it has one
    private float[] contextRows;
    private int contextLength;

    public CountedScorer(CountedModel model)
    {
        this.model = model;
        lexicon = model.Lexicon;
        possible = new WordCache<Candidate>(word => Describe(word, first: false));
        likely = new WordCache<Candidate>(word => Likely(word, out _));
        scratch = new SuffixGuesser.Scratch(model.Tags.Count);
        (described, held) = (new Candidate[model.Tags.Count], new Candidate[model.Tags.Count]);
        contextStarts = new int[model.Context?.Classes.AllValues.Length ?? 0];
        contextRows = new float[contextLength = model.Tags.Count + 1];
    }

    /// <summary>The rows that the candidates described so far point into.</summary>
    public float[] ContextRows => contextRows;

    public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
    {
        lattice.Reset(
            search == Search.Unmasked ? model.Scores : model.LegalScores,
            search <= Search.Pruned ? Beam : double.MaxValue
        );
        bool narrowed = !mask.IsFree || search == Search.Widened;
        var cache = search <= Search.Pruned && !narrowed ? likely : possible;
        var words = cache.Find(sentence);
        if (!narrowed && lexicon.Guesser is not null)
        {
            lattice.Borrow(cache.Items, words);
        }

        for (int i = lattice.Length; i < sentence.Length; i++)
        {
            // Only Bikel's classes tell a sentence's first word from the rest.
            var candidates =
                i == 0 && lexicon.Guesser is null
                    ? Describe(Spelling.Compose(sentence.Word(i)), first: true)
                    : cache.Items.AsSpan(words[i].Start, words[i].Length);
            lattice.Add(
                narrowed ? Hold(candidates, mask[i] ?? (search == Search.Widened ? model.Tags.All : null)) : candidates
            );
        }

        lattice.Context = contextRows;
        return lattice;
    }

    public override void BestPaths(in Passage passage, Span<int> paths)
    {
        if (lexicon.Guesser is null)
        {
            base.BestPaths(passage, paths);
            return;
        }

        Fill(passage.Whole, TagMask.Free, Search.Quick);
        lattice.Viterbi(passage.Sentences, paths);
    }

    /// <summary>The same, for a caller that keeps each word's <see cref="Likely"/> candidates itself.</summary>
    public void BestPaths(Candidate[] all, ReadOnlySpan<Slice> words, ReadOnlySpan<Slice> sentences, Span<int> paths)
    {
        lattice.Reset(model.LegalScores, Beam);
        lattice.Borrow(all, words);
        lattice.Context = contextRows;
        lattice.Viterbi(sentences, paths);
    }

    /// <summary>The candidates of a word, in the order of their tags. They are valid until the next call.</summary>
    public ReadOnlySpan<Candidate> Describe(ReadOnlySpan<byte> word, bool first) => Describe(word, first, 0, out _);

    /// <summary>Those of them that a pruned lattice has, and P(word | tag) for every tag.</summary>
    public ReadOnlySpan<Candidate> Likely(ReadOnlySpan<byte> word, out Span<double> probabilities) =>
        Describe(word, first: false, model.Smoothing.IsDefault ? LeastShare : 0, out probabilities);

    /// <summary>Exactly the tags that a token is held to, those that its word does not list included.</summary>
    public ReadOnlySpan<Candidate> Hold(ReadOnlySpan<Candidate> candidates, int[]? tags)
    {
        if (tags is null)
        {
            return candidates;
        }

        var (next, count) = (0, 0);
        foreach (int tag in tags)
        {
            while (next < candidates.Length && candidates[next].Tag < tag)
            {
                next++;
            }

            bool listed = next < candidates.Length && candidates[next].Tag == tag;
            held[count++] = listed ? candidates[next] : new Candidate(tag, 0, Math.Log(lexicon.Unlisted[tag]));
        }

        return held.AsSpan(0, count);
    }

    private ReadOnlySpan<Candidate> Describe(
        ReadOnlySpan<byte> word,
        bool first,
        double leastShare,
        out Span<double> probabilities
    )
    {
        int id = lexicon.Find(word, first);
        probabilities = lexicon.Row(id, word, scratch);
        double commonest = 0;
        for (int tag = 0; tag < probabilities.Length && leastShare > 0; tag++)
        {
            commonest = double.MaxNative(commonest, probabilities[tag] / lexicon.Once[tag]);
        }

        int count = 0;
        int wordClass = model.Context?.ClassOf(id, word) ?? -1;
        bool all = lexicon.ListsEveryTag;
        for (int tag = 0; tag < probabilities.Length; tag++)
        {
            if (probabilities[tag] > leastShare * commonest * lexicon.Once[tag] || all)
            {
                double probability = probabilities[tag] > 0 ? probabilities[tag] : lexicon.Unlisted[tag];
                described[count++] = new Candidate(
                    tag,
                    wordClass < 0 ? 0 : ContextRow(wordClass, tag),
                    Math.Log(probability)
                );
            }
        }

        return described.AsSpan(0, count);
    }

    private int ContextRow(int wordClass, int tag)
    {
        int cell = model.Context!.Classes.Find(wordClass, tag);
        if (cell >= 0 && contextStarts[cell] == 0)
        {
            int width = model.Tags.Count + 1;
            Buffers.Grow(ref contextRows, (long)contextLength + width);
            model.Context.FillLogs(cell, tag, contextRows.AsSpan(contextLength, width));
            contextStarts[cell] = contextLength;
            contextLength += width;
        }

        return cell >= 0 ? contextStarts[cell] : 0;
    }
}
