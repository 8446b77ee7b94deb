using System.Buffers;
using System.Globalization;
using Hmm.Tagging;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>CoNLL-U, the format of Universal Dependencies: ten fields between tabs.</summary>
internal sealed class ConlluFormat : CorpusFormat
{
    private const int Fields = 10;
    private const int Form = 1;
    private const int Upos = 3;
    private const int Feats = 5;

    /// <summary>
    /// The name of two fields read as one tag: <c>NOUN|Number=Sing</c>, or <c>ADP</c> with no features.
    /// </summary>
    private const string Joined = "upos+feats";

    private static readonly string[] FieldNames =
    [
        "id",
        "form",
        "lemma",
        "upos",
        "xpos",
        "feats",
        "head",
        "deprel",
        "deps",
        "misc",
    ];

    public override string Name => "conllu";

    public override bool HasRows => true;

    public override bool Claims(Sample sample)
    {
        string[] rows = Array.FindAll(sample.Body, row => row[0] != '#');
        bool tabbed = sample.IsTabbed;
        return rows is [['0' or '1', '\t' or ' ' or '-' or '.', ..], ..]
            && 2 * Sample.Count(rows, row => char.IsAsciiDigit(row[0]) && HasFields(row)) >= rows.Length;

        bool HasFields(string row) =>
            tabbed
                ? row.Split('\t').Length == Fields
                : Sample.Words(row) is { Length: Fields } cells && cells.Contains("_");
    }

    public override Layout Describe(Sample sample)
    {
        bool tabbed = sample.IsTabbed || sample.Body.Length == 0;
        return new(Name)
        {
            Columns = Fields,
            Separator = tabbed ? '\t' : ' ',
            SampleTags =
            [
                .. sample
                    .Body.Select(row => tabbed ? row.Split('\t') : Sample.Words(row))
                    .Where(cells => cells.Length == Fields && cells[Upos] is not ("_" or ""))
                    .Select(cells => cells[Upos])
                    .Distinct()
                    .Take(20),
            ],
        };
    }

    public override string Explain(TextBlock block, Selection selection) =>
        selection is { Column: null, Tags: TagUse.Ignored } ? Name : $"{Name}, tags in {FieldOf(selection).Name}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        (int field, batch.Field) = FieldOf(selection);
        bool joined = batch.Field == Joined;
        RefuseInput(block, selection, field);
        RefuseInput(block, selection, joined ? Feats : field);
        Span<Slice> cells = stackalloc Slice[Fields];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = lines.Current;
            if (line.Length == 0)
            {
                batch.EndSentence(lines.Next);
            }
            else if (text[line.Start] != '#' && SplitWord(block, text, line, cells, batch.IsBetweenSentences))
            {
                var tag = TagOf(text, cells[field], field, selection.Tags);
                if (tag.Length == 0 && selection.Tags == TagUse.Required)
                {
                    throw block.Broken(
                        line.Start,
                        $"{Quoting.Quote(text.At(cells[Form]))} has no {FieldNames[field]}. "
                            + "Fill it in, or choose another --column."
                    );
                }

                if (joined && tag.Length > 0 && text.At(cells[Feats]) is not ([] or [(byte)'_']))
                {
                    tag = batch.Keep(text.At(tag), "|"u8, text.At(cells[Feats]));
                }

                batch.AddToken(cells[Form], tag, Slice.Between(cells[field].Start, cells[joined ? Feats : field].End));
                for (int f = 0; f < batch.FeatureColumns; f++)
                {
                    batch.AddFeature(cells[selection.Features[f] - 1]);
                }
            }
        }

        batch.EndSentence(text.Length);
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        var (field, name) = FieldOf(new Selection(TagUse.Ignored) { Field = annotation.Field });
        for (int i = 0; i < sentence.Length; i++)
        {
            (i + 1).TryFormat(output.GetSpan(10), out int digits, default, CultureInfo.InvariantCulture);
            output.Advance(digits);
            var tag = annotation.Tag(i);
            var feats = name == Joined ? TakeFeats(ref tag) : "_"u8;
            for (int f = Form; f < Fields; f++)
            {
                output.Write("\t"u8);
                output.Write(
                    Checked(
                        sentence,
                        i,
                        f == Form ? sentence.Word(i)
                            : f == field ? tag
                            : f == Feats ? feats
                            : "_"u8,
                        '\t'
                    )
                );
            }

            output.Write("\n"u8);
        }

        output.Write("\n"u8);
    }

    protected override bool WritesEachTagAlike(SentenceBatch batch) => batch.Field != Joined;

    protected override void WriteTag(
        in SentenceView sentence,
        int position,
        ReadOnlySpan<byte> tag,
        ArrayBufferWriter<byte> output
    )
    {
        char separator = sentence.Batch.Block!.Layout.Separator;
        tag = Checked(sentence, position, tag, separator);
        if (sentence.Batch.Field != Joined)
        {
            output.Write(tag);
            return;
        }

        // The place runs from UPOS to FEATS, and XPOS between them stays.
        var place = sentence.Text.At(sentence.Tokens[position].Place);
        var between = separator == '\t' ? "\t"u8 : " \t"u8;
        var feats = TakeFeats(ref tag);
        output.Write(tag);
        output.Write(place[place.IndexOfAny(between)..(place.LastIndexOfAny(between) + 1)]);
        output.Write(feats);
    }

    /// <returns>
    /// Whether the row is a word. Multiword ranges (3-4) and empty nodes (8.1) are not, and get no tag.
    /// </returns>
    private static bool SplitWord(TextBlock block, ReadOnlySpan<byte> text, Slice line, Span<Slice> cells, bool first)
    {
        int found = Lines.Split(text, line, block.Layout.Separator, cells);
        if (found != Fields || cells[Form].Length == 0)
        {
            throw block.Broken(
                line.Start,
                $"expected {Fields} fields and found {(found == Fields ? "no word" : found)} "
                    + $"in {Quoting.Quote(text.At(line))}. "
                    + "Separate the fields with tabs, and write _ for an empty one."
            );
        }

        var id = text.At(cells[0]);
        foreach (byte character in id)
        {
            if (!char.IsAsciiDigit((char)character))
            {
                return char.IsAsciiDigit((char)id[0]) && character is (byte)'-' or (byte)'.'
                    ? false
                    : throw block.Broken(
                        line.Start,
                        $"{Quoting.Quote(id)} is not a word's number. Start the row with one, or a comment with #."
                    );
            }
        }

        return first || id is not [(byte)'1']
            ? true
            : throw block.Broken(line.Start, "word 1 stands inside a sentence. Put a blank line between sentences.");
    }

    /// <summary>In FEATS, _ is a value: no features.</summary>
    private static Slice TagOf(ReadOnlySpan<byte> text, Slice cell, int field, TagUse use) =>
        text.Tag(cell, use == TagUse.Required && field != Feats ? TagUse.Optional : use);

    private static ReadOnlySpan<byte> TakeFeats(scoped ref ReadOnlySpan<byte> tag)
    {
        int bar = tag.IndexOf((byte)'|');
        var feats = bar < 0 ? "_"u8 : tag[(bar + 1)..];
        tag = bar < 0 ? tag : tag[..bar];
        return feats;
    }

    private static void RefuseInput(TextBlock block, Selection selection, int field)
    {
        if (ColumnChoice.IsInput(block, selection, field) && selection.UsesTags)
        {
            throw ColumnChoice.InputAndTag(block, field);
        }
    }

    private static (int Field, string Name) FieldOf(Selection selection)
    {
        string name = (selection.Column ?? selection.Field ?? FieldNames[Upos]).ToLowerInvariant();
        int field = int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            ? number - 1
            : Array.IndexOf(FieldNames, name);
        return name == Joined ? (Upos, Joined)
            : field is > Form and < Fields ? (field, FieldNames[field])
            : throw new HmmException(
                $"CoNLL-U has no tags in {Quoting.Quote(name)}. Use --column upos, xpos, feats or {Joined}."
            );
    }
}
