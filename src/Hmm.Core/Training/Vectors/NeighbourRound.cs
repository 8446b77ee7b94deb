namespace Hmm.Training.Vectors;

/// <summary>Counts what stands around each word, in a sample of its tokens.</summary>
/// <remarks>
/// The columns are a block for each offset, in which a frequent word is itself, any other is its shape and ending, and
/// the last is the sentence's boundary. Then come the token's own ending and its own shape.
/// </remarks>
/// <param name="cap">About how many tokens of any one word are counted. It bounds the table.</param>
internal sealed class NeighbourRound(KeptWords kept, int cap) : Round
{
    public const byte Mark = 1;

    /// <summary>How many words are neighbours in their own right.</summary>
    private const int Frequent = 4000;

    private const int Reach = 2;

    private const int ColumnsAToken = (2 * Reach) + 2;

    private readonly int frequent = Math.Min(Frequent, kept.Vocabulary.Words.Count);

    public override bool IsLast => true;

    public KeptWords Kept => kept;

    public int Columns => FirstOwn + kept.Vocabulary.Endings.Count + Spelling.Shapes;

    /// <summary>The columns of one offset.</summary>
    private int Block => frequent + kept.Vocabulary.Endings.Count + 1;

    private int FirstOwn => 2 * Reach * Block;

    /// <summary>How far from a token the words of a column stand; 0 for its own spelling.</summary>
    public int Distance(int column) => column < FirstOwn ? 1 + (column / Block / 2) : 0;

    public override void Pack(Packer packer)
    {
        packer.Value(Mark);
        kept.Pack(packer);
        packer.Value(cap);
    }

    public override Statistics ReadStatistics(Unpacker unpacker) => NeighbourCounts.Unpack(unpacker);

    public override Statistics Map(Shard shard, CancellationToken cancellation)
    {
        var types = Describe(shard);
        int[] next = new int[kept.Counts.Length + 2]; // [row + 2]: its size; then [row + 1]: its next free place
        Visit(shard, types, next, columns: null);
        for (int row = 1; row < next.Length; row++)
        {
            next[row] += next[row - 1];
        }

        cancellation.ThrowIfCancellationRequested();
        ushort[] columns = new ushort[next[^1]];
        Visit(shard, types, next, columns);
        return NeighbourCounts.Of(next[..^1], columns);
    }

    /// <summary>A number below 2³² that depends on nothing but a token's place in the corpus.</summary>
    private static uint Lot(long token)
    {
        ulong mixed = (ulong)token * 0x9E3779B97F4A7C15;
        return (uint)(((mixed ^ (mixed >> 32)) * 0xD1B54A32D192ED03) >> 32);
    }

    /// <summary>A counting sort of the sampled tokens by row: it sizes the rows, or else fills them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Shard shard, WordType[] types, int[] next, ushort[]? columns)
    {
        int block = Block;
        for (int s = 0; s < shard.Sentences; s++)
        {
            var (start, length) = shard.Sentence(s);
            var ids = shard.Words.Ids.AsSpan(start, length);
            for (int i = 0; i < length; i++)
            {
                ref readonly var own = ref types[ids[i]];
                if (Lot(shard.FirstToken + start + i) >= own.Odds)
                {
                    continue;
                }

                if (columns is null)
                {
                    next[own.Row + 2] += ColumnsAToken;
                    continue;
                }

                var cells = columns.AsSpan(next[own.Row + 1], ColumnsAToken);
                next[own.Row + 1] += ColumnsAToken;
                for (int side = 0; side < 2 * Reach; side++)
                {
                    int at = side % 2 == 0 ? i - 1 - (side / 2) : i + 1 + (side / 2);
                    cells[side] = (ushort)((side * block) + ((uint)at < length ? types[ids[at]].Column : block - 1));
                }

                (cells[^2], cells[^1]) = i == 0 ? own.First : own.Inside;
            }
        }
    }

    /// <summary>A capital says nothing at the start of a sentence, so there a word has its usual spelling.</summary>
    private WordType[] Describe(Shard shard)
    {
        var (vocabulary, spellings) = (kept.Vocabulary, shard.Words.Values);
        var finder = new VectorVocabulary.Finder(vocabulary);
        var types = new WordType[spellings.Count];
        for (int id = 0; id < types.Length; id++)
        {
            var word = Typography.Plain(spellings[id]);
            var (row, ending) = (finder.Usual(word), finder.Ending(word));
            var usual = row < 0 ? word : vocabulary.Words[row];
            var inside = OwnColumns(ending, word);
            types[id] = new WordType(
                row,
                row < 0 ? 0 : (uint)Math.Min(uint.MaxValue, (double)uint.MaxValue * cap / kept.Counts[row]),
                row >= 0 && row < frequent ? row : frequent + ending,
                inside,
                usual.SequenceEqual(word) ? inside : OwnColumns(finder.Ending(usual), usual)
            );
        }

        return types;
    }

    private Own OwnColumns(int ending, ReadOnlySpan<byte> word) =>
        new((ushort)(FirstOwn + ending), (ushort)(Columns - Spelling.Shapes + (int)Spelling.ShapeOf(word)));

    private readonly record struct Own(ushort Ending, ushort Shape);

    /// <param name="Odds">A token's chance in 2³² of being sampled.</param>
    /// <param name="Column">What it is as a neighbour, within a block.</param>
    private readonly record struct WordType(int Row, uint Odds, int Column, Own Inside, Own First);
}
