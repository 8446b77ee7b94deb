namespace Hmm.Training.Words;

/// <summary>
/// How often each word follows each other, in a sample of the text. A good start is found from these.
/// </summary>
/// <param name="pairs">(the left entry, the right entry, 0). The boundary has the number after the last entry.</param>
internal sealed class BigramCounts(Tally pairs) : Statistics
{
    private const byte Mark = 1;

    public Tally Pairs => pairs;

    /// <summary>[entry, the entry after it].</summary>
    public SparseRows Right(int entries) => Table(entries, pair => (pair.A, pair.B));

    /// <summary>[entry, the entry before it].</summary>
    public SparseRows Left(int entries) => Table(entries, pair => (pair.B, pair.A));

    public override void Add(Statistics later) => pairs.Add(((BigramCounts)later).Pairs, pair => pair);

    public override void Pack(Packer packer) => pairs.Pack(packer);

    private SparseRows Table(int entries, Func<Triple, (int Row, int Column)> place) =>
        SparseRows.From(
            entries + 1,
            pairs
                .Counts.Select(pair => new Cell(place(pair.Key).Row, place(pair.Key).Column, pair.Value))
                .OrderBy(cell => cell.Column)
        );

    /// <summary>The round that counts them.</summary>
    /// <param name="entries">The words, and the classes of the rest.</param>
    /// <param name="stride">One sentence in this many is counted.</param>
    internal sealed class Counting(Vocabulary entries, int stride) : Round
    {
        /// <summary>About how many tokens are enough to find a start.</summary>
        private const long Sample = 2_000_000;

        public Vocabulary Entries => entries;

        public static Counting Over(Vocabulary entries, long tokens) => new(entries, (int)(1 + (tokens / Sample)));

        public static Counting Unpack(Unpacker unpacker) => new(Vocabulary.Unpack(unpacker), unpacker.Value<int>());

        public override void Pack(Packer packer)
        {
            packer.Value(Mark);
            entries.Pack(packer);
            packer.Value(stride);
        }

        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            int[] entry = new WordFolding().FindAll(entries, shard.Words.Values);
            var pairs = new Tally();
            for (int s = 0; s < shard.Sentences; s += stride)
            {
                var sentence = shard.Sentence(s);
                int left = entries.Count;
                foreach (int word in shard.Words.Ids.AsSpan(sentence.Start, sentence.Length))
                {
                    pairs.Add(new Triple(left, left = entry[word], 0));
                }

                pairs.Add(new Triple(left, entries.Count, 0));
            }

            return new BigramCounts(pairs);
        }

        public override Statistics ReadStatistics(Unpacker unpacker) =>
            new BigramCounts(Tally.Unpack(unpacker, _ => true));
    }
}
