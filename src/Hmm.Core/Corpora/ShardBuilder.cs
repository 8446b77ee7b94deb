using System.Runtime.InteropServices;
using Hmm.Text;

namespace Hmm.Corpora;

/// <summary>Makes shards: first one for each block, as it is spelt, and then the planned ones out of those.</summary>
internal static class ShardBuilder
{
    /// <summary>Numbers the words, tags and features of one block.</summary>
    public static Shard Encode(SentenceBatch batch, Selection selection)
    {
        var columns = new Column[2 + batch.FeatureColumns];
        for (int c = 0; c < columns.Length; c++)
        {
            columns[c] = new Column(new Vocabulary(), new int[batch.TokenCount]);
        }

        int[] starts = new int[batch.Count + 1];
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            starts[s + 1] = starts[s] + sentence.Length;
            for (int c = 0; c < columns.Length; c++)
            {
                var (values, ids) = columns[c];
                for (int i = 0; i < sentence.Length; i++)
                {
                    var value =
                        c == 0 ? sentence.Word(i)
                        : c == 1 ? sentence.Tag(i)
                        : sentence.Feature(i, c - 2);
                    ids[starts[s] + i] = value.IsEmpty ? -1 : values.Add(value);
                }
            }
        }

        return new Shard(starts, columns, new InputSchema(batch.Field, selection.Features));
    }

    /// <summary>Joins the sentences that start within <paramref name="range"/>, composing their accents.</summary>
    /// <param name="blocks">
    /// The encoded blocks that overlap the range, in order, each with its first token's number.
    /// </param>
    /// <param name="range">The shard's tokens.</param>
    public static Shard Join(IEnumerable<(long FirstToken, Shard Block)> blocks, TokenRange range)
    {
        List<int> starts = [0];
        List<(Vocabulary Values, List<int> Ids)> columns = [];
        InputSchema? schema = null;
        long? first = null;
        foreach (var (firstToken, block) in blocks)
        {
            int from = int.MaxValue;
            int to = 0;
            for (int s = 0; s < block.Sentences; s++)
            {
                var sentence = block.Sentence(s);
                if (range.Contains(firstToken + sentence.Start))
                {
                    first ??= firstToken + sentence.Start;
                    (from, to) = (Math.Min(from, sentence.Start), sentence.End);
                    starts.Add(starts[^1] + sentence.Length);
                }
            }

            schema ??= block.Schema;
            for (int c = 0; c < block.Columns.Count; c++)
            {
                if (c == columns.Count)
                {
                    columns.Add((new Vocabulary(), []));
                }

                Append(block.Columns[c], Math.Min(from, to)..to, columns[c].Values, columns[c].Ids);
            }
        }

        return new Shard([.. starts], [.. columns.Select(c => new Column(c.Values, [.. c.Ids]))], schema!)
        {
            FirstToken = first ?? 0,
        };
    }

    private static void Append(Column source, Range tokens, Vocabulary values, List<int> ids)
    {
        const int Unseen = -1;
        int[] renumbered = new int[source.Values.Count];
        Array.Fill(renumbered, Unseen);
        int first = ids.Count;
        ids.AddRange(source.Ids.AsSpan(tokens));
        foreach (ref int id in CollectionsMarshal.AsSpan(ids)[first..])
        {
            if (id >= 0)
            {
                if (renumbered[id] == Unseen)
                {
                    renumbered[id] = values.Add(Spelling.Compose(source.Values[id]));
                }

                id = renumbered[id];
            }
        }
    }
}
