using Hmm.Data;
using Hmm.Inference;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Inference;

[Trait("Category", "Kernels")]
public class SparseViterbiTests
{
    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(40, true)]
    public void Sentences_together_get_their_own_paths_in_bounded_memory(int tags, bool secondOrder)
    {
        const int Length = 8;
        var random = new Random(tags);
        double[][] rows = [.. Enumerable.Range(0, (tags + 1) * (tags + 1)).Select(_ => Scores(tags + 1))];
        var steps = new Transitions(tags, tag => rows[tag], secondOrder ? (a, b) => rows[(a * (tags + 1)) + b] : null);
        Slice[] sentences = [.. Enumerable.Range(0, 100).Select(i => new Slice(i * Length, Length))];
        double[][] tokens = [.. Enumerable.Range(0, sentences[^1].End).Select(_ => Scores(tags))];
        Array.Fill(tokens[Length + 2], double.NegativeInfinity);

        var (together, paths) = (Lattice(tokens, sentences.Length), new int[tokens.Length]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        together.Viterbi(paths, new double[sentences.Length]);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
        Assert.Equal(Enumerable.Repeat(-1, Length), paths[Length..(2 * Length)]);
        Assert.All(sentences, sentence =>
        {
            int[] alone = new int[Length];
            Lattice(tokens[sentence.Start..sentence.End], 1).Viterbi(alone, new double[1]);
            Assert.Equal(alone, paths[sentence.Start..sentence.End]);
        });

        double[] Scores(int count) => [.. Enumerable.Range(0, count).Select(_ => -random.NextDouble())];

        SparseLattice Lattice(double[][] scores, int count)
        {
            var (lattice, batch) = (new SparseLattice(), new SentenceBatch());
            Enumerable.Repeat(new Sentence([.. Fixtures.Times(Length, "w")]), count).ToList().ForEach(batch.Add);
            lattice.Reset(steps, batch.All);
            Array.ForEach(scores, row => lattice.Add(row));
            return lattice;
        }
    }
}
