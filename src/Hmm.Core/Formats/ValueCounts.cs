namespace Hmm.Formats;

/// <summary>How often each value has come, and where it first did.</summary>
internal sealed class ValueCounts
{
    private readonly List<Seen> seen = [];
    private int last = -1;

    public Vocabulary Values { get; } = new();

    public IEnumerable<string> Texts => Values.Texts();

    public long Total { get; private set; }

    /// <summary>How many times the value has changed.</summary>
    public long Runs { get; private set; }

    public int Commonest => seen.Index().MaxBy(value => value.Item.Count).Index;

    public long Count(int value) => seen[value].Count;

    public double Share(int value) => (double)Count(value) / Total;

    public string First(int value) => seen[value].Block.Where(seen[value].Offset);

    public void Add(in SentenceView sentence, int position, ReadOnlySpan<byte> value)
    {
        if (!value.IsEmpty)
        {
            int id = Values.Add(value);
            if (id == seen.Count)
            {
                seen.Add(new Seen(sentence.Batch.Block!, sentence.Tokens[position].Offset));
            }

            seen[id].Count++;
            (Total, Runs, last) = (Total + 1, Runs + (id == last ? 0 : 1), id);
        }
    }

    private sealed record Seen(SourceText Block, int Offset)
    {
        public long Count { get; set; }
    }
}
