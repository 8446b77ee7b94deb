using System.Runtime.InteropServices;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Text;

namespace Hmm.Models.Counted;

/// <summary>Fills a sparse lattice from a <see cref="CountedModel"/>, working out each spelling's candidates once.</summary>
internal sealed class CountedScorer : Scorer
{
    /// <summary>The log of how much less likely than the best a partial path may be.</summary>
    private static readonly double Beam = Tune.Get("BEAM", 7);

    private readonly CountedModel model;
    private readonly Lexicon lexicon;
    private readonly SparseLattice lattice = new();
    private readonly WordCache<Candidate> cache;
    private readonly SuffixGuesser.Scratch scratch;
    private readonly List<Candidate> described = [];
    private readonly List<Candidate> held = [];
    private readonly int[] everyTag;
    private readonly int[] contextStarts;   // [cell of the context table]: its row in contextRows, or 0 until it has one
    private float[] contextRows;
    private int contextLength;

    public CountedScorer(CountedModel model)
    {
        this.model = model;
        lexicon = model.Lexicon;
        cache = new WordCache<Candidate>(word => Describe(word, first: false));
        scratch = new SuffixGuesser.Scratch(model.Tags.Count);
        everyTag = [.. Enumerable.Range(0, model.Tags.Count)];
        contextStarts = new int[model.Context?.Classes.AllValues.Length ?? 0];
        contextRows = new float[contextLength = model.Tags.Count + 1];
    }

    public override Lattice Fill(in SentenceView sentence, TagMask mask, Search search)
    {
        cache.Trim();
        lattice.Reset(search == Search.Unmasked ? model.Scores : model.LegalScores, search <= Search.Pruned ? Beam : double.MaxValue);
        bool narrowed = !mask.IsFree || search == Search.Widened;
        for (int i = 0; i < sentence.Length; i++)
        {
            // Only Bikel's classes tell a sentence's first word from the rest.
            var candidates = i == 0 && lexicon.Guesser is null
                ? Describe(Spelling.Compose(sentence.Word(i)), first: true)
                : cache[sentence.Word(i)];
            lattice.Add(narrowed ? Hold(candidates, mask[i] ?? (search == Search.Widened ? everyTag : null)) : candidates);
        }

        lattice.Context = contextRows;
        return lattice;
    }

    /// <summary>The candidates of a word, in the order of their tags. They are valid until the next call.</summary>
    public ReadOnlySpan<Candidate> Describe(ReadOnlySpan<byte> word, bool first)
    {
        int id = lexicon.Find(word, first);
        var probabilities = lexicon.Row(id, word, scratch);
        described.Clear();
        int wordClass = model.Context?.ClassOf(id, word) ?? -1;
        bool all = lexicon.ListsEveryTag;
        for (int tag = 0; tag < probabilities.Length; tag++)
        {
            if (probabilities[tag] > 0 || all)
            {
                double probability = probabilities[tag] > 0 ? probabilities[tag] : lexicon.Unlisted[tag];
                described.Add(new Candidate(tag, wordClass < 0 ? 0 : ContextRow(wordClass, tag), Math.Log(probability)));
            }
        }

        return CollectionsMarshal.AsSpan(described);
    }

    /// <summary>Exactly the tags that a token is held to, those that its word does not list included.</summary>
    public ReadOnlySpan<Candidate> Hold(ReadOnlySpan<Candidate> candidates, int[]? tags)
    {
        if (tags is null)
        {
            return candidates;
        }

        held.Clear();
        int next = 0;
        foreach (int tag in tags)
        {
            while (next < candidates.Length && candidates[next].Tag < tag)
            {
                next++;
            }

            bool listed = next < candidates.Length && candidates[next].Tag == tag;
            held.Add(listed ? candidates[next] : new Candidate(tag, 0, Math.Log(lexicon.Unlisted[tag])));
        }

        return CollectionsMarshal.AsSpan(held);
    }

    /// <summary>The rows that the candidates described so far point into.</summary>
    public float[] ContextRows => contextRows;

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
