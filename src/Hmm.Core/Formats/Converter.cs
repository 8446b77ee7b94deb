using System.Text;
using Hmm.Formats.Containers;

namespace Hmm.Formats;

/// <summary>Writes a corpus in another format, tag set or span scheme.</summary>
/// <param name="to">The format to write.</param>
/// <param name="scheme">The scheme to write spans in, or null to leave them as they are.</param>
/// <param name="map">The tags to put in place of the corpus's, before any change of scheme.</param>
internal sealed class Converter(CorpusFormat to, SpanScheme? scheme, TagMap? map)
{
    private const string NoTag = "_";
    private const int MaxNamed = 20;

    private readonly List<string> lacking = [];
    private string? firstLack;

    /// <summary>The container to put the rows into, if any.</summary>
    public string? Container { get; init; }

    /// <param name="to">A format or a container.</param>
    public static Converter To(string to, SpanScheme? scheme, TagMap? map) =>
        CorpusOutput.IsContainer(to)
            ? new(CorpusFormat.Named("jsonl"), scheme, map) { Container = to }
            : new(CorpusFormat.Named(to), scheme, map);

    public void Convert(CorpusInput corpus, Stream destination) =>
        CorpusOutput.Write(Convert(corpus), destination, Container ?? to.Name, null);

    private IEnumerable<(TextBlock, ReadOnlyMemory<byte>)> Convert(CorpusInput corpus)
    {
        var selection = new Selection(
            scheme is null && map is null ? TagUse.Optional : TagUse.Required,
            corpus.Options.Column
        )
        {
            Replacing = true,
        };
        var (batch, output) = (new SentenceBatch(), new ArrayBufferWriter<byte>());
        long sentences = 0;
        corpus = corpus with { Options = corpus.Options with { KeepsFields = true } };
        foreach (var block in corpus.Blocks(selection))
        {
            output.ResetWrittenCount();
            block.Parse(selection, batch);
            if (batch.Unusable is not null && !to.TakesPieces)
            {
                throw block.Error(
                    0,
                    "this is a table of readings, which converts only `to` segments. "
                        + "If a column holds symbols, name it with `wordColumn`."
                );
            }

            Convert(batch, output);
            sentences += batch.Count;

            // Once the map lacks one tag, the rest is read only to name the others.
            yield return (block, lacking.Count == 0 ? output.WrittenMemory : default);
        }

        if (sentences == 0)
        {
            throw corpus.Empty();
        }

        if (lacking.Count > 0)
        {
            throw new HmmException($"{firstLack}: {TagMap.Lacks(lacking)}");
        }
    }

    private void Convert(SentenceBatch batch, ArrayBufferWriter<byte> output)
    {
        var writer = to.Write(batch, output);
        var annotation = new Annotation(new Vocabulary())
        {
            Field = batch.Field,
            HasSpans = to.Reader.HasDocuments && IsAllSpans(batch),
        };
        writer.Begin();
        for (int s = 0; s < batch.Count; s++)
        {
            string[] tags = Tags(batch[s]);
            if (lacking.Count == 0)
            {
                annotation.Reset(tags.Length);
                Array.ConvertAll(InScheme(batch[s], tags), annotation.Names.Add).CopyTo(annotation.Path);
                writer.Write(batch[s], annotation);
            }
        }

        writer.End();
    }

    private static bool IsAllSpans(SentenceBatch batch) =>
        batch.Count > 0
        && batch.All.Whole.ToSentence().Tags is { } tags
        && tags.All(tag => tag is not null && SpanTag.IsUsual(tag));

    private string[] Tags(in SentenceView sentence)
    {
        string[] tags = new string[sentence.Length];
        for (int i = 0; i < tags.Length; i++)
        {
            string tag = sentence.Tag(i).IsEmpty ? NoTag : Encoding.UTF8.GetString(sentence.Tag(i));
            string? mapped = map is null ? tag : map.Find(Spelling.Compose(tag));
            if (mapped is null && lacking.Count <= MaxNamed && !lacking.Contains(tag))
            {
                firstLack ??= sentence.Batch.Block!.Where(sentence.Tokens[i].Offset);
                lacking.Add(tag);
            }

            tags[i] = mapped ?? tag;
        }

        return tags;
    }

    private string[] InScheme(in SentenceView sentence, string[] tags)
    {
        if (scheme is null)
        {
            return tags;
        }

        int plain = Array.FindIndex(tags, tag => SpanTag.Parse(tag) is null);
        return plain < 0
            ? SpanCoding.Encode(SpanCoding.Decode(tags), tags.Length, scheme.Value, SpanSpelling.Among(tags))
            : throw sentence.Error(
                plain,
                $"`scheme` needs tags such as B-PER and O, and this one is {Quoting.Quote(tags[plain])}. "
                    + "Choose another `column`."
            );
    }
}
