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

    [Fact]
    public void With_more_pairs_of_tags_than_rows_at_hand_the_path_is_still_the_best_of_all()
    {
        const int Tags = 300;
        var random = new Random(1);
        var steps = new Transitions(Tags, tag => Row(Tags, tag), Row);
        var lattice = new SparseLattice();
        for (int trial = 0; trial < 20; trial++)
        {
            int[][] listed = [.. Enumerable.Range(0, 3).Select(_ => Some(random.Next(1, 30)))];
            lattice.Reset(steps, listed.Length);
            foreach (int[] own in listed)
            {
                lattice.Add([.. Enumerable.Range(0, Tags).Select(t => own.Contains(t) ? 0 : double.NegativeInfinity)]);
            }

            var (path, score) = (new int[3], new double[1]);
            lattice.Viterbi(path, score);

            var all = from a in listed[0] from b in listed[1] from c in listed[2] select Score(a, b, c);
            Fixtures.AssertClose(all.Max(), score[0]);
            Fixtures.AssertClose(score[0], Score(path[0], path[1], path[2]));
        }

        int[] Some(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(Tags)).Distinct()];

        static double Step(int a, int b, int c) => Math.Sin((a * 7.1) + (b * 3.3) + (c * 1.7));

        static double[] Row(int a, int b) => [.. Enumerable.Range(0, Tags + 1).Select(c => Step(a, b, c))];

        static double Score(int a, int b, int c) =>
            Step(Tags, Tags, a) + Step(Tags, a, b) + Step(a, b, c) + Step(b, c, Tags);
    }

    [Fact]
    public void With_thousands_of_tags_the_rows_at_hand_add_little_to_those_that_the_model_keeps()
    {
        const int Tags = 3000;
        List<WeakReference> made = [];
        var lattice = new SparseLattice();
        lattice.Reset(new Transitions(Tags, tag => Row(Tags, tag), Row), 2);
        double[] scores = [.. Enumerable.Range(0, Tags).Select(tag => tag % 29 == 0 ? 0 : double.NegativeInfinity)];
        lattice.Add(scores);
        lattice.Add(scores);

        lattice.Viterbi(new int[2], new double[1]);

        GC.Collect();
        Assert.InRange(8L * Tags * made.Count(row => row.IsAlive), 1, 128 << 20);
        GC.KeepAlive(lattice);

        double[] Row(int before, int previous)
        {
            double[] row = new double[Tags + 1];
            made.Add(new WeakReference(row));
            return row;
        }
    }
}
