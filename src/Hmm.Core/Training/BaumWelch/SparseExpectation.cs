using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models.Counted;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>The E-step of a <see cref="CountedModel"/>, bigram or trigram, over each word's candidate tags.</summary>
internal sealed class SparseExpectation(CountedModel model) : Expectation(model)
{
    private int Tags => model.Tags.Count;

    private bool SecondOrder => model.Kind == ModelKind.Trigram;

    public override Statistics ReadStatistics(Unpacker unpacker) => SparseCounts.Unpack(unpacker, Tags, SecondOrder);

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var (words, wordIds, tagIds) = (shard.Words.Values, shard.Words.Ids, shard.Tags.Ids);
        var scorer = new CountedScorer(model);
        var candidates = Enumerable
            .Range(0, words.Count)
            .Select(word => scorer.Describe(words[word], first: false).ToArray())
            .ToList();
        int[] entries = model.Words.FindAll(words);
        int[] kept = KeptTags(shard);
        var counts = new SparseCounts(Tags, SecondOrder);
        var lattice = new SparseLattice();
        double[] marginals = [];
        foreach (var sentence in Enumerable.Range(0, shard.Sentences).Select(shard.Sentence))
        {
            cancellation.ThrowIfCancellationRequested();
            Buffers.Grow(ref marginals, (long)sentence.Length * Tags);
            double log = Sum(sentence, widened: false);
            log = double.IsFinite(log) ? log : Sum(sentence, widened: true);
            counts.LogLikelihood += double.IsFinite(log) ? log : throw Impossible(shard, sentence, lattice.ToTrellis());
            for (int i = 0; i < sentence.Length; i++)
            {
                foreach (var candidate in lattice[i])
                {
                    counts.Emit(
                        entries[wordIds[sentence.Start + i]],
                        candidate.Tag,
                        marginals[(i * Tags) + candidate.Tag]
                    );
                }
            }
        }

        return counts;

        double Sum(Slice sentence, bool widened)
        {
            // Kept tags may break their own span scheme, as real corpora do.
            lattice.Reset(widened ? model.Scores : model.LegalScores);
            lattice.Context = scorer.ContextRows;
            for (int i = sentence.Start; i < sentence.End; i++)
            {
                int[]? held =
                    tagIds[i] >= 0 ? model.Tags.Only(kept[tagIds[i]])
                    : widened ? model.Tags.All
                    : null;
                lattice.Add(scorer.Hold(candidates[wordIds[i]], held));
            }

            return lattice.ToTrellis().Sum(marginals.AsSpan(0, sentence.Length * Tags), counts);
        }
    }
}
