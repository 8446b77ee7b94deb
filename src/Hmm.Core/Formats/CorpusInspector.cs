using System.Text;

namespace Hmm.Formats;

/// <summary>Rows of one kind that are worth a look before training.</summary>
/// <param name="Kind">What is odd about them.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Examples">The first few, each with its file and line.</param>
internal sealed record Suspicion(string Kind, long Count, IReadOnlyList<string> Examples);

/// <summary>What a corpus holds. Sentences with a broken row are counted only among the suspicious.</summary>
internal sealed record CorpusSummary(
    string Format,
    string Encoding,
    int Files,
    long Bytes,
    long Sentences,
    long Tokens,
    int LongestSentence,
    int Words,
    int Tags,
    long UntaggedTokens,
    SpanScheme? Scheme,
    IReadOnlyDictionary<string, long> TagCounts,
    IReadOnlyList<Suspicion> Suspicious,
    IReadOnlyList<Verdict> Verdicts,
    IReadOnlyList<string> Warnings
);

/// <summary>Reads a corpus once, and sums it up.</summary>
internal sealed class CorpusInspector
{
    private const int Examples = 5;
    private const int LongWord = 1000;
    private const int LongSentence = 1000;

    /// <summary>In a smaller corpus, a tag that is seen once is no surprise.</summary>
    private const int ManyTokens = 1000;

    private readonly Vocabulary words = new();
    private readonly Vocabulary tags = new();
    private readonly List<long> tagCounts = [];
    private readonly List<string> tagFirstSeen = [];
    private readonly List<SpanTag?> spanTags = [];
    private readonly HashSet<string> formats = [];
    private readonly Dictionary<(int Previous, int Tag), (long Count, string First)> spanSteps = [];
    private readonly Dictionary<string, Suspicion> suspicious = [];
    private long sentences;
    private long tokens;
    private int longest;

    public static CorpusSummary Of(CorpusInput corpus)
    {
        var inspector = new CorpusInspector();
        var selection = new Selection(TagUse.Optional, corpus.Options.Column);
        var reader = new CorpusReader(corpus.Options with { SkipInvalid = true }, selection, fault =>
            inspector.Suspect("broken sentences", fault)
        );
        var batch = new SentenceBatch();
        foreach (var block in reader.Read(corpus.Files))
        {
            inspector.formats.Add(block.Layout.Format);
            inspector.Add(block.Parse(selection, batch));
        }

        return inspector.tokens + reader.Skipped > 0
            ? inspector.Summary(reader, corpus.Files.Count())
            : throw corpus.Empty();
    }

    private static string Example(in SentenceView sentence, int position, ReadOnlySpan<byte> value) =>
        $"{sentence.Batch.Block!.Where(sentence.OffsetOf(position))}: {Quoting.Quote(value)}";

    private static string? Oddity(ReadOnlySpan<byte> word)
    {
        if (word.Length > LongWord)
        {
            return $"words of over {LongWord} bytes";
        }

        if (!word.ContainsAnyExceptInRange((byte)' ', (byte)'~'))
        {
            return null;
        }

        string text = Encoding.UTF8.GetString(word);
        return text.Contains('\uFFFD')
            || text.Contains("â€")
            || text.Zip(text.Skip(1)).Any(pair => pair is ('Ã', >= '\u0080' and <= '¿'))
                ? "words that an earlier change of encoding seems to have garbled"
            : text.Any(c => char.IsControl(c) || c is '\u00A0' or '\u200B' or '\uFEFF')
                ? "words with invisible characters"
            : null;
    }

    private void Add(SentenceBatch batch)
    {
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            (sentences, tokens) = (sentences + 1, tokens + sentence.Length);
            longest = Math.Max(longest, sentence.Length);
            if (sentence.Length > LongSentence && !batch.HasLongSentences)
            {
                Suspect($"sentences of over {LongSentence} tokens", Example(sentence, 0, sentence.Word(0)));
            }

            for (int i = 0, previous = -1; i < sentence.Length; i++)
            {
                int known = words.Count;
                if (words.Add(Spelling.Compose(sentence.Word(i))) == known && Oddity(sentence.Word(i)) is { } kind)
                {
                    Suspect(kind, Example(sentence, i, sentence.Word(i)));
                }

                previous = sentence.Tag(i).IsEmpty ? -1 : AddTag(sentence, i, previous);
            }
        }
    }

    private int AddTag(in SentenceView sentence, int position, int previous)
    {
        int tag = tags.Add(Spelling.Compose(sentence.Tag(position)));
        if (tag == tagCounts.Count)
        {
            tagCounts.Add(0);
            tagFirstSeen.Add(tag < TagSet.Limit ? Example(sentence, position, tags[tag]) : "");
            spanTags.Add(SpanTag.Parse(tags.Text(tag)));
        }

        tagCounts[tag]++;
        if (spanTags[tag] is not null && tags.Count <= TagSet.Limit)
        {
            spanSteps[(previous, tag)] = spanSteps.TryGetValue((previous, tag), out var step)
                ? (step.Count + 1, step.First)
                : (1, Example(sentence, position, tags[tag]));
        }

        return tag;
    }

    private void Suspect(string kind, string example, long count = 1)
    {
        var known = suspicious.GetValueOrDefault(kind) ?? new Suspicion(kind, 0, []);
        suspicious[kind] = new Suspicion(
            kind,
            known.Count + count,
            known.Examples.Count < Examples ? [.. known.Examples, example] : known.Examples
        );
    }

    private SpanScheme CheckSpans(string[] names)
    {
        var scheme = SpanCoding.Recognise(
            names,
            spanSteps.Select(step =>
                (
                    step.Key.Previous < 0 ? null : names[step.Key.Previous],
                    (string?)names[step.Key.Tag],
                    (double)step.Value.Count
                )
            )
        );
        foreach (var ((previous, tag), (count, first)) in spanSteps)
        {
            if (!spanTags[tag]!.Value.MayFollow((previous < 0 ? null : spanTags[previous]) ?? SpanTag.Outside, scheme))
            {
                Suspect("tags that break the span scheme", first, count);
            }
        }

        return scheme;
    }

    private CorpusSummary Summary(CorpusReader reader, int files)
    {
        string[] names = [.. tags.Texts()];
        var scheme = CheckSpans(names);
        if (names.Length > TagSet.Limit || (tokens >= ManyTokens && names.Length > words.Count && words.Count > 50))
        {
            Suspect("so many tags that `column` may be wrong", tagFirstSeen[0], names.Length);
        }
        else if (tokens >= ManyTokens)
        {
            foreach (int tag in Enumerable.Range(0, names.Length).Where(tag => tagCounts[tag] == 1))
            {
                Suspect("tags seen only once", tagFirstSeen[tag]);
            }
        }

        var commonest = names.Zip(tagCounts).OrderByDescending(tag => tag.Second).Take(TagSet.Limit).ToDictionary();
        return new CorpusSummary(
            string.Join(", ", formats),
            string.Join(", ", reader.EncodingsMet),
            files,
            reader.Bytes,
            sentences,
            tokens,
            longest,
            words.Count,
            names.Length,
            tokens - tagCounts.Sum(),
            scheme == SpanScheme.None ? null : scheme,
            commonest,
            [.. suspicious.Values],
            reader.Verdicts,
            reader.Warnings
        );
    }
}
