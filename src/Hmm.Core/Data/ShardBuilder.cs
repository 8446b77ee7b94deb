namespace Hmm.Data;

/// <summary>Numbers the words, tags and features of the sentences that start within a range of tokens.</summary>
/// <remarks>
/// Sentences come in order, as parsed text or as another builder packed them. For as long as they are all letters,
/// those are kept as they are, in a byte each.
/// </remarks>
internal sealed class ShardBuilder(TokenRange range)
{
    /// <summary>Room for the last sentence to run past the end of the range.</summary>
    private const int Overhang = 1000;

    private readonly List<int> starts = [0];
    private readonly ReadingRows readings = new();
    private ColumnDraft[] columns = [];
    private byte[] letters = [];
    private int letterCount;
    private InputSchema? schema;
    private long? first;

    public int Tokens => starts[^1];

    /// <summary>How many of its tokens come before its last sentence.</summary>
    public int LastStart => starts[Math.Max(0, starts.Count - 2)];

    /// <param name="firstToken">How many tokens of the corpus come before the batch.</param>
    /// <param name="selection">What they were parsed for.</param>
    public void Add(long firstToken, SentenceBatch batch, Selection selection)
    {
        batch.RequireUsable();
        Begin(batch.TokenCount > 0 ? batch.Schema(selection) : null, 2 + batch.FeatureColumns);
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            int start = Tokens;
            if (!Take(firstToken + sentence.FirstToken, sentence.Length))
            {
                continue;
            }

            if (!batch.Letters.IsEmpty)
            {
                AddLetters(batch.Letters.Slice(sentence.FirstToken, sentence.Length), start);
                continue;
            }

            NumberLetters();
            readings.Add(batch.Readings, new Slice(sentence.FirstToken, sentence.Length));
            for (int c = 0; c < columns.Length; c++)
            {
                Number(sentence, c, columns[c].Values, columns[c].Extend(start, sentence.Length));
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

        var taken = Slice.Between(end - (Tokens - start), end);
        if (packed.Bytes() is { IsEmpty: false } packedLetters)
        {
            AddLetters(packedLetters.Span.Slice(taken.Start, taken.Length), start);
            return;
        }

        NumberLetters();
        readings.Add(ReadingRows.Unpack(packed), taken);
        Array.ForEach(columns, column => column.Add(packed, taken, start));
    }

    /// <summary>Writes the sentences so far, and forgets them.</summary>
    public void Drain(Packer packer)
    {
        (schema ?? InputSchema.Plain).Pack(packer);
        packer.Value(columns.Length);
        packer.Array<int>([.. starts]);
        packer.Array<byte>(letters.AsSpan(0, letterCount));
        if (letterCount == 0)
        {
            readings.Pack(packer);
            Array.ForEach(columns, column => column.Drain(packer, Tokens));
        }

        starts.RemoveRange(1, starts.Count - 1);
        readings.Reset(0);
        (schema, first, letters, letterCount) = (null, null, [], 0);
    }

    /// <summary>The shard, with its accents composed.</summary>
    public Shard Build()
    {
        Begin(InputSchema.Plain, 2);
        Column[] built =
            letterCount > 0
                ? [Column.OfLetters(letters.AsMemory(0, letterCount)), Column.Blank(Tokens)]
                : Array.ConvertAll(columns, column => column.Composed(Tokens));
        return new Shard([.. starts], built, schema!) { FirstToken = first ?? 0, Readings = readings };
    }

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

    private void Begin(InputSchema? read, int width)
    {
        schema ??= read;
        if (columns.Length == 0)
        {
            int room = range == TokenRange.All ? 0 : (int)Math.Min(range.To - range.From, 1 << 24) + Overhang;
            columns = [.. Enumerable.Range(0, width).Select(_ => new ColumnDraft(room))];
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

    private void AddLetters(ReadOnlySpan<byte> more, int start)
    {
        if (letterCount < start)
        {
            Number(more, start);
            return;
        }

        more.CopyTo(HugePages.Extend(ref letters, letterCount, more.Length));
        letterCount += more.Length;
    }

    /// <summary>Makes words of the letters so far, since something else is to follow them.</summary>
    private void NumberLetters()
    {
        if (letterCount > 0)
        {
            Number(letters.AsSpan(0, letterCount), 0);
            (letters, letterCount) = ([], 0);
        }
    }

    private void Number(ReadOnlySpan<byte> some, int start)
    {
        var words = columns[0].Extend(start, some.Length);
        columns[1].Extend(start, some.Length).Fill(-1);
        for (int i = 0; i < some.Length; i++)
        {
            words[i] = columns[0].Values.Add(some.Slice(i, 1));
        }
    }
}
