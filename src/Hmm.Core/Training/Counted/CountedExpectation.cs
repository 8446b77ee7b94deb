using Hmm.Models.Counted;
using Hmm.Training.BaumWelch;

namespace Hmm.Training.Counted;

/// <summary>The E-step of a <see cref="CountedModel"/>, bigram or trigram, over each word's candidate tags.</summary>
internal sealed class CountedExpectation(CountedModel model) : Expectation(model)
{
    private int Tags => model.Tags.Count;

    public override Statistics ReadStatistics(Unpacker unpacker) =>
        CountedExpectedCounts.Unpack(unpacker, Tags, model.Chain.SecondOrder);

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var (words, wordIds) = (shard.Words.Values, shard.Words.Ids);
        var (scorer, lattice) = (model.CreateScorer(), new SparseLattice());
        int missing = shard.MissingWord;
        Candidate[] Describe(int word) =>
            word == missing
                ? Array.ConvertAll(model.Tags.All, tag => new Candidate(tag, 0, 0))
                : scorer.Describe(words[word], first: false).ToArray();
        Candidate[][] candidates = [.. Enumerable.Range(0, words.Count).Select(Describe)];
        var (entries, kept) = (model.Words.FindAll(words), KeptTags(shard));
        var counts = new CountedExpectedCounts(Tags, model.Chain.SecondOrder);
        double[] marginals = [];
        foreach (var sentence in shard.AllSentences)
        {
            cancellation.ThrowIfCancellationRequested();
            Fill(sentence, rest: null);
            void Widen() => Fill(sentence, model.Tags.All);
            counts.LogLikelihood += Sum(shard, sentence, lattice, ref marginals, counts, Widen);
            for (int i = 0; i < sentence.Length; i++)
            {
                foreach (var (tag, _, _) in wordIds[sentence.Start + i] == missing ? default : lattice[i])
                {
                    counts.Emit(entries[wordIds[sentence.Start + i]], tag, marginals[(i * Tags) + tag]);
                }
            }
        }

        return counts;

        void Fill(Slice sentence, int[]? rest)
        {
            lattice.Reset(model.Transitions, sentence.Length);
            foreach (int word in wordIds.AsSpan(sentence.Start, sentence.Length))
            {
                candidates[word].CopyTo(lattice.Add(candidates[word].Length));
            }

            scorer.Complete(lattice);
            int[] tags = kept.Length == 0 ? [] : shard.Tags.Ids[sentence.Start..sentence.End];
            lattice.Hold(Array.ConvertAll(tags, tag => tag >= 0 ? model.Tags.Only(kept[tag]) : null), rest);
        }
    }
}
