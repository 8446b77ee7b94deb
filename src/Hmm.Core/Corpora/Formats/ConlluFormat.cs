using System.Buffers;
using System.Globalization;
using System.Text;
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

    private static readonly string[] FieldNames =
        ["id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"];

    public override string Name => "conllu";

    public override bool Claims(string[] lines) =>
        lines.FirstOrDefault(line => line.Length > 0 && line[0] != '#') is { } row
        && row[0] == '1'
        && row.AsSpan().Count('\t') == Fields - 1;

    public override int WholeSentences(ReadOnlySpan<byte> text) => Lines.UpToLastBlank(text);

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        int field = FieldOf(selection);
        batch.Field = FieldNames[field];
        Span<Slice> cells = stackalloc Slice[Fields];
        for (var lines = new Lines(text); lines.MoveNext();)
        {
            var line = lines.Current;
            if (line.Length == 0)
            {
                batch.EndSentence(lines.Next);
                continue;
            }

            if (text[line.Start] == '#')
            {
                continue;
            }

            int found = Lines.Split(text, line, '\t', cells);
            if (found != Fields || cells[Form].Length == 0)
            {
                throw block.Error(
                    line.Start,
                    $"expected {Fields} fields and found {found} in {Quoting.Quote(text.At(line))}. " +
                    "Separate the fields with tabs, and write _ for an empty one.");
            }

            // Multiword ranges (3-4) and empty nodes (8.1) are not tagged.
            if (text.At(cells[0]).ContainsAny((byte)'-', (byte)'.'))
            {
                continue;
            }

            // In FEATS, _ is a value: no features.
            var tag = text.Tag(cells[field], selection.Tags == TagUse.Required && field != Feats ? TagUse.Optional : selection.Tags);
            if (tag.Length == 0 && selection.Tags == TagUse.Required)
            {
                throw block.Error(
                    line.Start,
                    $"{Quoting.Quote(text.At(cells[Form]))} has no {batch.Field}. Fill it in, or choose another --column.");
            }

            batch.AddToken(cells[Form], tag, cells[field]);
            for (int f = 0; f < batch.FeatureColumns; f++)
            {
                batch.AddFeature(selection.Features[f] <= Fields
                    ? cells[selection.Features[f] - 1]
                    : throw block.Error(line.Start, $"there is no column {selection.Features[f]}. Check --features."));
            }
        }

        batch.EndSentence(text.Length);
    }

    public override void Write(in SentenceView sentence, Annotation annotation, ArrayBufferWriter<byte> output)
    {
        int field = Math.Max(Array.IndexOf(FieldNames, annotation.Field), -1) is > Form and int known ? known : Upos;
        for (int i = 0; i < sentence.Length; i++)
        {
            Encoding.UTF8.GetBytes((i + 1).ToString(CultureInfo.InvariantCulture), output);
            for (int f = Form; f < Fields; f++)
            {
                output.Write("\t"u8);
                var value = f == Form ? sentence.Word(i) : f == field ? annotation.Tag(i) : "_"u8;
                output.Write(Checked(sentence, i, value, Lines.TabsAndBreaks));
            }

            output.Write("\n"u8);
        }

        output.Write("\n"u8);
    }

    private static int FieldOf(Selection selection)
    {
        string name = (selection.Column ?? selection.Field ?? FieldNames[Upos]).ToLowerInvariant();
        int field = int.TryParse(name, CultureInfo.InvariantCulture, out int number)
            ? number - 1
            : Array.IndexOf(FieldNames, name);
        return field is > Form and < Fields
            ? field
            : throw new HmmException($"CoNLL-U has no tags in {Quoting.Quote(name)}. Use --column upos, xpos or feats.");
    }
}
