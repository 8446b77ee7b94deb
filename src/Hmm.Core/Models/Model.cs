using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Storage;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Models;

/// <summary>Parameters that can fill a lattice. A model never changes, so any number of threads may share it.</summary>
internal abstract class Model(TagSet tags, InputSchema schema) : IPackable
{
    private Pool<Decoder>? decoders;

    public TagSet Tags => tags;

    public InputSchema Schema => schema;

    public abstract ModelKind Kind { get; }

    /// <summary>
    /// Whether a path's score is log P(words, tags). If not, it is log P(tags | words) plus a constant.
    /// </summary>
    public abstract bool IsGenerative { get; }

    /// <summary>The words that it was trained on, and any <see cref="ClassEntry"/> that stands for others.</summary>
    public abstract Vocabulary Words { get; }

    /// <summary>
    /// Scratch memory for the threads that use the model, which keeps what it has worked out about words.
    /// </summary>
    public Pool<Decoder> Decoders => decoders ??= new Pool<Decoder>(() => new Decoder(this));

    /// <summary>The error for a question that only an HMM can answer.</summary>
    public HmmException NotGenerative(string question) =>
        new(
            $"A {Kind.ToString().ToLowerInvariant()} model knows tags given words, not words, so it cannot {question}. "
                + "Use a bigram or trigram model."
        );

    /// <summary>Whether the word, with its accents composed, was seen in training.</summary>
    public bool Knows(ReadOnlySpan<byte> word) => Words.Find(word) >= 0;

    public abstract Scorer CreateScorer();

    /// <summary>The parameters as rows, for the database and for people.</summary>
    public abstract ParameterTables Tables();

    /// <summary>
    /// Writes what belongs to this kind of model. <see cref="ModelFile"/> writes the tags and the schema.
    /// </summary>
    public abstract void Pack(Packer packer);
}

/// <summary>Which paths a lattice is to hold.</summary>
internal enum Search
{
    /// <summary>
    /// As <see cref="Pruned"/>, but the scores may lack terms that every path has, so only their order holds.
    /// </summary>
    Quick,

    /// <summary>The legal paths, less those so unlikely that dropping them hardly ever changes the result.</summary>
    Pruned,

    /// <summary>The legal paths, less those too unlikely to show in a probability.</summary>
    Lenient,

    /// <summary>Every legal path.</summary>
    Exact,

    /// <summary>Every legal path, even through tags that the words were never given: the last resort.</summary>
    Widened,

    /// <summary>Every path, legal or not: the model's own distribution.</summary>
    Unmasked,
}

/// <summary>Fills a lattice for one model. It holds scratch memory and caches, so each thread has its own.</summary>
internal abstract class Scorer
{
    /// <returns>The lattice, which is valid until the next call.</returns>
    public abstract Lattice Fill(in SentenceView sentence, TagMask mask, Search search);

    /// <summary>The best path of each sentence by a quick search, or the tag -1 where that finds none.</summary>
    public virtual void BestPaths(in Passage passage, Span<int> paths)
    {
        for (int i = 0; i < passage.Sentences.Length; i++)
        {
            var path = paths.Slice(passage.Sentences[i].Start, passage.Sentences[i].Length);
            if (double.IsNegativeInfinity(Fill(passage[i], TagMask.Free, Search.Quick).Viterbi(path)))
            {
                path.Fill(-1);
            }
        }
    }
}
