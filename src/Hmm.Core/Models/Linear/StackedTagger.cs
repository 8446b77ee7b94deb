using Hmm.Features;
using Hmm.Models.Counted;

namespace Hmm.Models.Linear;

/// <summary>The trigram HMM under a MEMM or CRF. It goes by word types, so a word is looked up once.</summary>
internal sealed class StackedTagger(CountedModel model) : IStackedTagger
{
    private readonly CountedScorer scorer = model.CreateScorer();
    private readonly RaggedArray<Candidate> candidates = new(empty: WordTypes.Boundaries);
    private readonly SparseLattice lattice = new();
    private Slice[] places = [];

    public TagSet Tags => model.Tags;
    public Vocabulary Words => model.Words;
    public SparseRows Counts => model.Lexicon.Counts;
    public long Bytes => candidates.Bytes;
    public WordVectors? Vectors => model.Vectors;

    public Span<double> AddType(ReadOnlySpan<byte> word)
    {
        candidates.Add(scorer.Likely(word, out var shares));
        model.Lexicon.ToShares(shares);
        return shares;
    }

    public void Label(in Minibatch batch, ReadOnlySpan<int> types, Span<int> labels)
    {
        Buffers.Grow(ref places, types.Length);
        for (int i = 0; i < types.Length; i++)
        {
            places[i] = candidates.Locate(types[i]);
        }

        lattice.Reset(model.Transitions.Legal(Tags), batch);
        lattice.Borrow(candidates.Items, places.AsSpan(0, types.Length));
        scorer.Complete(lattice);
        lattice.Viterbi(labels, new double[batch.Count], scorer.Beam);
    }
}
