using System.Numerics.Tensors;

namespace Hmm.Data;

/// <summary>Numbers the words, tags and features of the sentences that start within a range of tokens.</summary>
/// <remarks>Sentences come in order, as parsed text or as another builder packed them.</remarks>
internal sealed class ShardBuilder(TokenRange range)
{
    /// <summary>Room for the last sentence to run past the end of the range.</summary>
    private const int Overhang = 1000;

    private readonly List<int> starts = [0];
    private Draft[] columns = [];
    private InputSchema? schema;
    private long? first;

    public int Tokens => starts[^1];

    /// <param name="firstToken">How many tokens of the corpus come before the batch.</param>
    /// <param name="selection">What they were parsed for.</param>
    public void Add(long firstToken, SentenceBatch batch, Selection selection)
    {
        Begin(batch.TokenCount > 0 ? new InputSchema(batch.Field, selection.Features) : null, 2 + batch.FeatureColumns);
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            int start = Tokens;
            if (Take(firstToken + sentence.FirstToken, sentence.Length))
            {
                for (int c = 0; c < columns.Length; c++)
                {
                    Number(sentence, c, columns[c].Values, columns[c].Extend(start, sentence.Length));
                }
            }
        }
    }

    /// <param name="firstToken">How many tokens of the corpus come before the packed sentences.</param>
    /// <param name="packed">What <see cref="Drain"/> wrote.</param>
    public void Add(long firstToken, Unpacker packed)
    {
        Begin(InputSchema.Unpack(packed), packed.Value<int>());
        int[] bounds = packed.Array<int>();
        var (start, end) = (Tokens, 0);
        for (int s = 0; s + 1 < bounds.Length; s++)
        {
            end = Take(firstToken + bounds[s], bounds[s + 1] - bounds[s]) ? bounds[s + 1] : end;
        }

        int taken = Tokens - start;
        foreach (var column in columns)
        {
            var (values, numbers) = (Vocabulary.Unpack(packed), packed.Numbers());
            Renumber(numbers.AsSpan(end - taken, taken), values, column.Values, column.Extend(start, taken));
        }
    }

    /// <summary>Writes the sentences so far, and forgets them.</summary>
    public void Drain(Packer packer)
    {
        (schema ?? InputSchema.Plain).Pack(packer);
        packer.Value(columns.Length);
        packer.Array<int>([.. starts]);
        foreach (var column in columns)
        {
            var ids = column.Ids.AsSpan(0, Tokens);
            TensorPrimitives.Add(ids, 1, ids);
            column.Values.Pack(packer);
            packer.Numbers(ids);
            column.Values = new Vocabulary();
        }

        starts.RemoveRange(1, starts.Count - 1);
        (schema, first) = (null, null);
    }

    /// <summary>The shard, with its accents composed.</summary>
    public Shard Build() =>
        new([.. starts], Array.ConvertAll(columns, column => column.Composed(Tokens)), schema!)
        {
            FirstToken = first ?? 0,
        };

    private static void Number(in SentenceView sentence, int column, Vocabulary values, Span<int> ids)
    {
        for (int i = 0; i < ids.Length; i++)
        {
            var value =
                column == 0 ? sentence.Word(i)
                : column == 1 ? sentence.Tag(i)
                : sentence.Feature(i, column - 2);
            ids[i] = value.IsEmpty ? -1 : values.Add(value);
        }
    }

    /// <param name="numbers">Each token's id in <paramref name="source"/>, plus 1.</param>
    /// <param name="source">The values that they stand for.</param>
    /// <param name="values">The values so far, which it adds to.</param>
    /// <param name="ids">Takes each token's id among those.</param>
    private static void Renumber(ReadOnlySpan<int> numbers, Vocabulary source, Vocabulary values, Span<int> ids)
    {
        const int Unseen = -2;
        int[] known = new int[source.Count + 1];
        Array.Fill(known, Unseen);
        known[0] = -1;
        for (int i = 0; i < ids.Length; i++)
        {
            ref int id = ref known[numbers[i]];
            ids[i] = id != Unseen ? id : id = values.Add(source[numbers[i] - 1]);
        }
    }

    private void Begin(InputSchema? read, int width)
    {
        schema ??= read;
        if (columns.Length == 0)
        {
            int room = range == TokenRange.All ? 0 : (int)Math.Min(range.To - range.From, 1 << 24) + Overhang;
            columns = [.. Enumerable.Range(0, width).Select(_ => new Draft(room))];
        }
    }

    /// <returns>Whether the sentence is within the range.</returns>
    private bool Take(long firstToken, int length)
    {
        if (!range.Contains(firstToken))
        {
            return false;
        }

        first ??= firstToken;
        starts.Add(checked(Tokens + length));
        return true;
    }

    /// <summary>A column as it is spelt, with room for more.</summary>
    private sealed class Draft(int room)
    {
        private int[] ids = HugePages.Uncleared<int>(room);

        public Vocabulary Values { get; set; } = new();

        public int[] Ids => ids;

        public Span<int> Extend(int used, int more) => HugePages.Extend(ref ids, used, more);

        public Column Composed(int tokens)
        {
            int[] exact = HugePages.Uncleared<int>(tokens);
            ids.AsSpan(0, tokens).CopyTo(exact);
            var all = Enumerable.Range(0, Values.Count);
            if (all.All(id => Spelling.Compose(Values[id]) == Values[id]))
            {
                return new Column(Values, exact);
            }

            var composed = new Vocabulary();
            int[] renumbered = [.. all.Select(id => composed.Add(Spelling.Compose(Values[id])))];
            foreach (ref int id in exact.AsSpan())
            {
                id = id < 0 ? id : renumbered[id];
            }

            return new Column(composed, exact);
        }
    }
}
