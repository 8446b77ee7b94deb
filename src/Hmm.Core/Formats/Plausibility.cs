using System.Text;

namespace Hmm.Formats;

/// <summary>The net behind the detectors: signs, in what was read of a corpus, that it has been misread.</summary>
/// <param name="selection">What the work reads.</param>
internal sealed class Plausibility(Selection selection)
{
    /// <summary>The words of so many tokens are looked at.</summary>
    private const int Head = 5_000;

    /// <summary>Tags are followed further while they are all span tags or all alike, as far as this.</summary>
    private const int Watched = 5_000_000;

    private readonly SentenceBatch batch = new();
    private readonly ValueCounts words = new();
    private readonly ValueCounts tags = new();
    private readonly ValueCounts openers = new();
    private readonly List<RemarkCount> remarks = [];
    private Layout? layout;
    private int ids; // words with a digit and no decimal point
    private int stops; // between the words of a sentence
    private long sentences;
    private int firstSentences; // those whose words were looked at
    private bool whole = true;
    private bool hasSeenEnough;
    private string? firstDocument;
    private bool annotated; // whether any document has a span

    private bool WatchesTags =>
        tags.Total is > 0 and < Watched
        && (tags.Share(tags.Commonest) >= 0.99 || Strays().Count < 5 && tags.Values.Count < TagSet.Limit && HasSpans);

    private bool HasSpans =>
        tags.Texts.Any(tag => tag.Length > 2 && SpanTag.Parse(tag) is not null) && Strays().Sum(tags.Share) < 0.2;

    public void Observe(TextBlock block)
    {
        // Documents are split by Hmm itself, so only their spans can hold a surprise.
        bool documents = block.Format.Reader.HasDocuments;
        bool numbers = selection.Readings is not null || block.Format.MaxSentenceBytes > Limits.SentenceBytes;
        hasSeenEnough = hasSeenEnough || (words.Total >= Head && !WatchesTags);
        if (documents ? selection.Tags == TagUse.Ignored : numbers || hasSeenEnough)
        {
            whole = false;
            return;
        }

        try
        {
            block.Parse(selection, batch);
        }
        catch (HmmException)
        {
            // The work will come to the same fault, and name it.
            return;
        }

        if (batch.Remarks.Count > 0)
        {
            CountRemarks(block);
        }

        if (documents && selection.Tags == TagUse.Required && !annotated)
        {
            firstDocument ??= block.Where(0);
            annotated = HasSpan(batch);
        }

        for (int s = 0; s < batch.Count && !documents && block.Layout.Format != "text"; s++)
        {
            layout ??= block.Layout;
            Add(batch[s]);
        }
    }

    /// <summary>What to warn of, once the corpus has been read.</summary>
    /// <exception cref="HmmException">No result could be of use.</exception>
    public List<string> Warnings()
    {
        var found = remarks.ConvertAll(one => $"{one.First}: {one.Kind}: {one.Count}. The first is in this row.");
        string?[] ofTags = tags.Total == 0 ? [] : [DistinctTags(), UniformTags(), StrayTags()];
        foreach (string? warning in (string?[])[Ids(), Comments(), OneSentence(), .. ofTags, NoSpans()])
        {
            found.AddRange(warning is null ? [] : [warning]);
        }

        return found;
    }

    private static bool HasSpan(SentenceBatch documents)
    {
        for (int s = 0; s < documents.Count; s++)
        {
            for (int i = 0; i < documents[s].Length; i++)
            {
                if (documents[s].Tag(i).Length > 1)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void CountRemarks(TextBlock block)
    {
        foreach (var (kind, offset) in batch.Remarks)
        {
            if (remarks.Find(known => known.Kind == kind) is not { } remark)
            {
                remarks.Add(remark = new RemarkCount(kind, block.Where(offset)));
            }

            remark.Count++;
        }
    }

    private string? NoSpans() =>
        firstDocument is not null && !annotated
            ? $"{firstDocument}: no document has a span, so every tag is O. If they have spans, name the `column`."
            : null;

    private void Add(in SentenceView sentence)
    {
        sentences++;
        firstSentences += words.Total < Head ? 1 : 0;
        bool isOfUse = words.Total < Head || selection.Tags != TagUse.Ignored;
        for (int i = 0; i < sentence.Tokens.Length && isOfUse; i++)
        {
            tags.Add(sentence, i, sentence.Tag(i));
            if (words.Total < Head)
            {
                var word = sentence.Word(i);
                words.Add(sentence, i, word);
                ids += word.ContainsAnyInRange((byte)'0', (byte)'9') && !word.ContainsAny(".,"u8) ? 1 : 0;
                bool goesOn = i + 1 == sentence.Length || Rune.IsLower(Characters.At(sentence.Word(i + 1), 0));
                stops += word is [(byte)'.' or (byte)'?' or (byte)'!'] && !goesOn ? 1 : 0;
                bool opensComment =
                    i == 0 && sentence.Length > 1 && (word.StartsWith("//"u8) || "#%;"u8.Contains(word[0]));
                bool closesElement = word.StartsWith("</"u8) && word[^1] == '>';
                openers.Add(sentence, i, opensComment ? Key(word) : closesElement ? word : default);
            }
        }

        // A comment may have no space before its value, as in #id=7, #id:7 or #id7.
        static ReadOnlySpan<byte> Key(ReadOnlySpan<byte> word) =>
            word.IndexOfAnyInRange((byte)'0', (byte)'=') is > 1 and int value ? word[..value] : word;
    }

    /// <summary>Readings and the symbols of a genome come again and again. Ids do not, or do so in runs.</summary>
    private string? Ids() =>
        layout is { Columns: > 1 }
        && words.Total >= (layout.Columns > 2 ? 8 : 20)
        && ids >= 0.95 * words.Total
        && (
            words.Values.Count > 0.9 * words.Total
            || (words.Values.Count > 1 && words.Runs == words.Values.Count && tags.Values.Count > words.Values.Count)
        )
            ? $"{words.First(0)}: the words, such as {Quoting.Some(words.Texts, 3)}, all look like ids. "
                + "If they are, name the `wordColumn`."
            : null;

    private string? Comments() =>
        openers.Total > 0 && openers.Commonest is var mark && openers.Count(mark) >= Math.Max(2, firstSentences / 2)
            ? $"{openers.First(mark)}: {Quoting.Quote(openers.Values[mark])} is read as a word {openers.Count(mark)} "
                + "times, and looks like a comment or markup. Remove such lines, or name the `format`."
            : null;

    private string? OneSentence() =>
        sentences == 1
        && (whole || words.Total >= Head)
        && ids < 0.5 * words.Total
        && ((stops >= 2 && words.Values.Count >= 10) || (words.Total >= 500 && words.Values.Count >= 150))
            ? $"{words.First(0)}: the whole corpus is one sentence. "
                + "If it has more, put blank lines between them, or name the `sequenceColumn`."
            : null;

    /// <summary>The more tokens there are, the smaller the share of different tags that can be right.</summary>
    private string? DistinctTags() =>
        tags.Total >= 12 && tags.Values.Count >= tags.Total * (tags.Total < 500 ? 0.85 : tags.Total < 3000 ? 0.4 : 0.2)
            ? $"{tags.First(0)}: the tags, such as {Quoting.Some(tags.Texts, 3)}, are nearly all different: "
                + $"{tags.Values.Count} in {tags.Total} tokens. If they are not the tags, choose another `column`."
            : null;

    /// <summary>Entities may be rare, and a genome may stay long in one state.</summary>
    private string? UniformTags()
    {
        if (tags.Total < 12 || words.Values.Count < 10 || ids > 0.5 * words.Total || tags.Share(tags.Commonest) < 0.98)
        {
            return null;
        }

        string tag = tags.Values.Text(tags.Commonest);
        bool sparse = tags.Values.Count > 1 && (tag is "O" or "o" or "0" || words.Values.Count < 50);
        string message =
            $"{tags.First(tags.Commonest)}: {(tags.Values.Count == 1 ? "every" : "nearly every")} tag is "
                + $"{Quoting.Quote(tag)}. If these are not the tags, choose another `column`.";
        bool useless = whole && tags.Values.Count == 1 && tag is "_" or "-" && selection.Tags == TagUse.Required;
        return useless ? throw new HmmException(message)
            : sparse ? null
            : message;
    }

    private string? StrayTags() =>
        HasSpans && Strays() is [var first, ..] strays && strays.Count < Math.Min(5, tags.Values.Count - strays.Count)
            ? $"{tags.First(first)}: the tag {Quoting.Quote(tags.Values[first])} is no span tag, unlike the others, "
                + "so no spans are found or scored. Mend it, or change it with `map`."
            : null;

    private List<int> Strays()
    {
        var spelling = tags
            .Texts.Select(SpanSpelling.Of)
            .Where(one => one is not null)
            .CountBy(one => one!.Value)
            .OrderByDescending(one => one.Value)
            .FirstOrDefault()
            .Key;
        return
        [
            .. tags
                .Texts.Index()
                .Where(tag => tag.Item is not ("O" or "o") && SpanSpelling.Of(tag.Item) != spelling)
                .Select(tag => tag.Index),
        ];
    }

    private sealed record RemarkCount(string Kind, string First)
    {
        public long Count { get; set; }
    }
}
