using Hmm.Features;
using Hmm.Models.Counted;

namespace Hmm.Models.Linear;

/// <summary>The trigram HMM under a MEMM or CRF. It goes by word types, so a word is looked up once.</summary>
internal sealed class StackedTagger(CountedModel model) : IStackedTagger
{
    private readonly CountedScorer scorer = model.CreateScorer();
    private readonly RaggedArray<Candidate> candidates = new(empty: WordTypes.Boundaries);
    private readonly SparseLattice lattice = new();
    private readonly Candidate[] mixed = new Candidate[model.Tags.Count];
    private readonly double[] sums = new double[model.Tags.Count];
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

    public Span<double> AddType(Casings word)
    {
        Array.Clear(sums);
        for (int casing = 0; casing < word.Count; casing++)
        {
            foreach (var one in word.Weight(casing) > 0 ? scorer.Likely(word[casing], out _) : default)
            {
                double probability = word.Weight(casing) * Math.Exp(one.Score);
                mixed[one.Tag] = probability > sums[one.Tag] ? one : mixed[one.Tag];
                sums[one.Tag] += probability;
            }
        }

        int count = 0;
        for (int tag = 0; tag < sums.Length; tag++)
        {
            if (sums[tag] > 0)
            {
                mixed[count++] = mixed[tag] with { Score = Math.Log(sums[tag]) };
            }
        }

        candidates.Add(mixed.AsSpan(0, count));
        model.Lexicon.ToShares(sums);
        return sums;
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
