using System.Text;
using Hmm.Models;
using Hmm.Tagging;
using Decoder = Hmm.Tagging.Decoder;

namespace Hmm.Training.Teaching;

/// <summary>A model that tags raw text for another to learn from.</summary>
internal sealed class Teacher(Model model)
{
    /// <summary>The label of a token in a sentence for which the teacher has no path. It is left out.</summary>
    public const ushort NoLabel = ushort.MaxValue;

    private const int TokensAtOnce = 8192;

    private static readonly SearchValues<byte> Joiners = SearchValues.Create("-'’"u8);

    public Model Model => model;

    /// <summary>Splits a shard's contractions and compounds as the teacher's own training data has them.</summary>
    /// <remarks>
    /// Reading the text could do that, but then the numbers of its tokens, and so the shards, would not be those that a
    /// server counted when the text was uploaded.
    /// </remarks>
    public Shard Split(Shard text)
    {
        if (text.Columns.Count > 2 || text.Readings.Width > 0)
        {
            return text;
        }

        var (words, parts) = (new Vocabulary(), new RaggedArray<int>());
        for (int word = 0; word < text.Words.Values.Count; word++)
        {
            parts.Add([.. PartsOf(text.Words.Values[word], words)]);
        }

        var (starts, ids) = (new List<int> { 0 }, new List<int>(text.Tokens));
        foreach (var sentence in text.AllSentences)
        {
            for (int token = sentence.Start; token < sentence.End; token++)
            {
                ids.AddRange(parts[text.Words[token]]);
            }

            starts.Add(ids.Count);
        }

        return new Shard([.. starts], [new Column(words, [.. ids]), Column.Blank(ids.Count)], text.Schema);
    }

    /// <returns>The number of each token's tag, as <see cref="Split"/> has the tokens.</returns>
    public ushort[] Label(Shard text, CancellationToken cancellation)
    {
        var (shard, query) = (Split(text), Query.For(model, null, scored: false));
        ushort[] labels = [.. Enumerable.Repeat(NoLabel, shard.Tokens)];
        using var decoder = Decoder.Borrow(model);
        var batch = decoder.Item.Batch;
        for (int first = 0; first < shard.Sentences; first += batch.Count)
        {
            batch.Reset(null, new Selection(TagUse.Ignored).For(shard.Schema));
            batch.HasLongSentences = true;
            while (first + batch.Count < shard.Sentences && batch.TokenCount < TokensAtOnce)
            {
                shard.Spell(first + batch.Count, batch);
            }

            foreach (var tagged in decoder.Item.TryTag(batch.All, query).OfType<Annotation>())
            {
                cancellation.ThrowIfCancellationRequested();
                for (int i = 0, start = shard.Sentence(first + tagged.Sentence).Start; i < tagged.Length; i++)
                {
                    labels[start + i] = (ushort)tagged.Path[i];
                }
            }
        }

        return labels;
    }

    /// <summary>The tags of one sentence's labels, with its spans written in another scheme if need be.</summary>
    public string[] Tags(ReadOnlySpan<ushort> labels, TagSet gold)
    {
        string[] tags = Array.ConvertAll(labels.ToArray(), label => model.Tags.Names[label]);
        return Recodes(gold)
            ? SpanCoding.Encode(SpanCoding.Decode(tags), tags.Length, gold.Scheme, SpanSpelling.Among(gold.Names))
            : tags;
    }

    /// <summary>The tags that it gives for such a corpus, near enough to tell whether they are alike.</summary>
    public IEnumerable<string> Tags(TagSet gold) =>
        model.Tags.All.SelectMany(tag => Tags([(ushort)tag], gold)).Distinct();

    private bool Recodes(TagSet gold) =>
        gold.Scheme != SpanScheme.None
        && model.Tags.Scheme != SpanScheme.None
        && (gold.Scheme != model.Tags.Scheme || SpanSpelling.Among(gold.Names) != SpanSpelling.Among(model.Tags.Names));

    private List<int> PartsOf(ReadOnlySpan<byte> word, Vocabulary words)
    {
        var conventions = WordConventions.Of(model.Conventions);
        if (!word.ContainsAny(Joiners) || !Rune.IsLetter(Characters.At(word, 0)) || conventions.Knows(word))
        {
            return [words.Add(word)];
        }

        var (tokeniser, parts) = (new Tokeniser(conventions), new List<int>());
        for (int at = 0; tokeniser.Next(word, ref at) is { Length: > 0 } part;)
        {
            parts.Add(words.Add(word.Slice(part.Start, part.Length)));
        }

        return parts;
    }
}
