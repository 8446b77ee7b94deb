using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>What tagging found in the sentences of one document, and its JSON. It is filled again for each.</summary>
internal sealed class DocumentTagging
{
    private readonly List<int> sentenceStarts = [];
    private readonly List<TagSpan> spans = [];
    private readonly List<double> spanConfidence = [];
    private readonly ArrayBufferWriter<byte> confidence = new();
    private readonly ArrayBufferWriter<byte> marginals = new();
    private readonly ArrayBufferWriter<byte> best = new();
    private Entry[] tokens = [];
    private byte[]?[] tagJson = [];
    private SpanTag?[] spanTags = [];
    private int count;

    public void Clear()
    {
        count = 0;
        sentenceStarts.Clear();
        spans.Clear();
        spanConfidence.Clear();
        confidence.ResetWrittenCount();
        marginals.ResetWrittenCount();
        best.ResetWrittenCount();
    }

    /// <param name="text">The document's text.</param>
    /// <param name="words">Where in it the sentence's words stand.</param>
    public void Add(ReadOnlySpan<byte> text, ReadOnlySpan<Slice> words, Annotation annotation)
    {
        Buffers.Grow(ref tokens, count + words.Length);
        Buffers.Grow(ref tagJson, annotation.Names.Count);
        Buffers.Grow(ref spanTags, annotation.Names.Count);
        var (counted, offset) = count == 0 ? (0, 0) : (tokens[count - 1].Word.End, tokens[count - 1].End);
        bool ascii = Ascii.IsValid(text[counted..words[^1].End]);
        var (previous, path) = (SpanTag.Outside, annotation.Path.ToArray());
        sentenceStarts.Add(count);
        for (int i = 0; i < words.Length; counted = words[i++].End)
        {
            int start = offset + (ascii ? words[i].Start - counted : Characters.Count(text[counted..words[i].Start]));
            offset = start + (ascii ? words[i].Length : Characters.Count(text.At(words[i])));
            tagJson[path[i]] ??= Quoted(annotation.Tag(i));
            if (annotation.HasSpans)
            {
                var tag = spanTags[path[i]] ??= SpanTag.Parse(annotation.Names.Text(path[i])) ?? SpanTag.Outside;
                SpanCoding.Extend(spans, previous, previous = tag, count);
            }

            tokens[count++] = new Entry(words[i], start, offset, path[i]);
        }

        if (annotation.Marginals is not null || annotation.Best is not null || annotation.Confidence is not null)
        {
            AddRivals(annotation);
        }
    }

    /// <summary>Writes the value of one of <see cref="AddedFields.OfDocument"/>.</summary>
    public void Write(string field, ReadOnlySpan<byte> text, ArrayBufferWriter<byte> output)
    {
        output.Write("["u8);
        switch (field)
        {
            case "tokens":
                for (int i = 0; i < count; i++)
                {
                    output.Write(i > 0 ? ","u8 : default);
                    JsonRow.WriteString(output, text.At(tokens[i].Word));
                }

                break;
            case "tags":
                for (int i = 0; i < count; i++)
                {
                    output.Write(tagJson[tokens[i].Tag].AsSpan(i > 0 ? 0 : 1));
                }

                break;
            case "offsets":
                for (int i = 0; i < count; i++)
                {
                    WriteNumber(output, i > 0 ? "],["u8 : "["u8, tokens[i].Start);
                    WriteNumber(output, ","u8, tokens[i].End);
                }

                output.Write(count > 0 ? "]"u8 : default);
                break;
            case "sentenceStarts":
                sentenceStarts.ForEach(start => WriteNumber(output, start > 0 ? ","u8 : default, start));
                break;
            case "spans":
                WriteSpans(text, output);
                break;
            default:
                output.Write(
                    (
                        field == "marginals" ? marginals
                        : field == "confidence" ? confidence
                        : best
                    ).WrittenSpan
                );
                break;
        }

        output.Write("]"u8);
    }

    /// <summary>A tag as a JSON string, after a comma.</summary>
    private static byte[] Quoted(ReadOnlySpan<byte> tag)
    {
        var json = new ArrayBufferWriter<byte>(tag.Length + 3);
        JsonRow.WriteString(json, tag);
        return [(byte)',', .. json.WrittenSpan];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteNumber(ArrayBufferWriter<byte> output, ReadOnlySpan<byte> before, int number)
    {
        var room = output.GetSpan(before.Length + 11);
        before.CopyTo(room);
        Utf8Formatter.TryFormat((uint)number, room[before.Length..], out int digits);
        output.Advance(before.Length + digits);
    }

    private void WriteSpans(ReadOnlySpan<byte> text, ArrayBufferWriter<byte> output)
    {
        for (int i = 0; i < spans.Count; i++)
        {
            var (first, last) = (tokens[spans[i].Start], tokens[spans[i].End - 1]);
            output.Write(i > 0 ? ","u8 : default);
            using var json = new Utf8JsonWriter(output, AnnotationJson.Options);
            var own = text[first.Word.Start..last.Word.End];
            double? sure = spanConfidence.Count > 0 ? spanConfidence[i] : null;
            AnnotationJson.WriteSpan(json, spans[i], (first.Start, last.End), own, sure);
        }
    }

    /// <summary>Confidence and marginals are listed by token, and the n best by sentence.</summary>
    private void AddRivals(Annotation annotation)
    {
        spanConfidence.AddRange(annotation.SpanConfidence ?? []);
        foreach (double probability in annotation.Confidence ?? [])
        {
            using var json = Next(confidence);
            json.WriteNumberValue(probability);
        }

        foreach (var row in annotation.Marginals ?? [])
        {
            using var json = Next(marginals);
            AnnotationJson.WriteMarginal(json, annotation, row);
        }

        if (annotation.Best is not null)
        {
            using var json = Next(best);
            AnnotationJson.WriteBest(json, annotation);
        }

        static Utf8JsonWriter Next(ArrayBufferWriter<byte> items)
        {
            items.Write(items.WrittenCount > 0 ? ","u8 : default);
            return new Utf8JsonWriter(items, AnnotationJson.Options);
        }
    }

    /// <summary>A token: where it stands in bytes, where in code points, and its tag.</summary>
    private readonly record struct Entry(Slice Word, int Start, int End, int Tag);
}
