using System.Text;

namespace Hmm.Training.Teaching;

/// <summary>Makes the shard that a student sees: model-labelled text, and then its share of the gold corpus.</summary>
/// <remarks>
/// A gold sentence gets its weight by being repeated, which every trainer understands. The copies stand together, so
/// that a trainer which holds out runs of the corpus holds out all of them.
/// </remarks>
internal sealed class MixedShard(Course course, Teacher? teacher, IReadOnlyDictionary<string, string>? map)
{
    private readonly ShardBuilder builder = new(TokenRange.All);
    private readonly SentenceBatch batch = new();
    private readonly TagMap? mapping = TagMap.Of(map);
    private readonly Dictionary<string, byte[]> spelt = [];
    private InputSchema schema = InputSchema.Plain;

    public Shard Of(Shard text)
    {
        var gold = course.GoldBeside(text);
        schema = gold.Schema;
        AddText(course.Labels is null ? text : teacher!.Split(text), course.Labels?[text], text.Schema);
        foreach (var sentence in gold.AllSentences)
        {
            for (int copy = 0; copy < course.Weight; copy++)
            {
                Add(gold, sentence, schema, (_, token) => gold.Tags.Values[gold.Tags[token]]);
            }
        }

        return builder.Build().As(schema, text.FirstToken + (course.Weight * course.GoldAt(text.FirstToken)));
    }

    private void AddText(Shard text, ushort[]? labels, InputSchema read)
    {
        string[] own = [.. text.Tags.Values.Texts()];
        foreach (var sentence in text.AllSentences.Where(sentence => labels?[sentence.Start] != Teacher.NoLabel))
        {
            string[]? tags = labels is null
                ? null
                : teacher!.Tags(labels.AsSpan(sentence.Start, sentence.Length), course.Tags);
            Add(text, sentence, read, (position, token) => Spell(tags?[position] ?? own[text.Tags[token]]));
        }
    }

    /// <summary>The student maps every tag, so a mapped one goes back to a tag that leads to it.</summary>
    private byte[] Spell(string tag)
    {
        if (!spelt.TryGetValue(tag, out byte[]? bytes))
        {
            bool mapped = mapping?.Gives(tag) == true && mapping.Find(tag) != tag;
            var sources = mapped ? map!.Keys.Where(key => mapping!.Find(Spelling.Compose(key)) == tag) : [tag];
            bytes = spelt[tag] = Encoding.UTF8.GetBytes(sources.Min(StringComparer.Ordinal)!);
        }

        return bytes;
    }

    /// <param name="read">What the shard was read for, which may be more columns than the student reads.</param>
    private void Add(Shard shard, Slice sentence, InputSchema read, Func<int, int, ReadOnlySpan<byte>> tagAt)
    {
        var selection = new Selection(TagUse.Required).For(schema);
        batch.Reset(null, selection);
        batch.HasLongSentences = true;
        Column[] columns = [.. schema.Features.Select(n => shard.Columns[2 + read.Features.ToList().IndexOf(n)])];
        for (int token = sentence.Start; token < sentence.End; token++)
        {
            batch.AddToken(Keep(shard.Words, token), batch.Keep(tagAt(token - sentence.Start, token)), default);
            foreach (var column in columns)
            {
                batch.AddFeature(Keep(column, token));
            }
        }

        batch.Readings.Add(shard.Readings, schema.Readings is null ? default : sentence);
        batch.EndSentence(0);
        builder.Add(0, batch, selection);
    }

    private Slice Keep(Column column, int token) =>
        column[token] < 0 ? default : batch.Keep(column.Values[column[token]]);
}
