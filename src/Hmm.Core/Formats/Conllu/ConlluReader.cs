using Hmm.Formats.Tables;
using static Hmm.Formats.Conllu.ConlluFields;

namespace Hmm.Formats.Conllu;

/// <summary>CoNLL-U, the format of Universal Dependencies: ten fields between tabs.</summary>
internal sealed class ConlluReader : FormatReader
{
    public override bool HasRows => true;

    public override string Explain(TextBlock block, Selection selection) =>
        selection is { Column: null, Tags: TagUse.Ignored } ? "conllu" : $"conllu, tags in {FieldOf(selection).Name}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        var text = block.Text.Span;
        (int field, batch.Field) = FieldOf(
            WouldDestroy(block, selection) ? selection with { Field = FieldNames[Misc] } : selection
        );
        int word =
            block.Layout.NamedWords ? block.Layout.WordColumn
            : selection.Memory?.Word is "lemma" ? Form + 1
            : Form;
        batch.Memory = block.Layout.NamedWords ? new ColumnMemory { Word = FieldNames[word] } : selection.Memory;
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
                var cell =
                    field == Misc && selection.Tags != TagUse.Ignored
                        ? MiscField.Read(text, cells[field], batch.Field, batch)
                        : cells[field];
                var tag = cell.Start < 0 ? cell : TagOf(text, cell, field, selection.Tags);
                if (tag.Length == 0 && selection.Tags == TagUse.Required)
                {
                    throw block.Broken(
                        line.Start,
                        $"{Quoting.Quote(text.At(cells[Form]))} has no {FieldNames[field]}. "
                            + "Fill it in, or choose another `column`."
                    );
                }

                if (joined && tag.Length > 0 && text.At(cells[Feats]) is not ([] or [(byte)'_']))
                {
                    tag = batch.Keep(text.At(tag), "|"u8, text.At(cells[Feats]));
                }

                batch.AddToken(cells[word], tag, Slice.Between(cells[field].Start, cells[joined ? Feats : field].End));
                for (int f = 0; f < batch.FeatureColumns; f++)
                {
                    batch.AddFeature(cells[selection.Features[f] - 1]);
                }
            }
        }

        batch.EndSentence(text.Length);
    }

    public override string? Warn(TextBlock block, Selection selection) =>
        WouldDestroy(block, selection)
            ? $"{block.Source}: the tags in upos, such as {Quoting.Some(block.Layout.SampleTags, 3)}, are of another "
                + "kind than the model's, "
                + "so these go into misc, as with `column` misc. To replace them, give `column` upos."
            : null;

    /// <summary>UPOS is where tags go when no field is named, unless those there are not the model's.</summary>
    private static bool WouldDestroy(TextBlock block, Selection selection) =>
        selection is { Column: null, Field: null, Writing: { } tags }
        && !selection.Features.Contains(Upos + 1)
        && block.Layout.SampleTags is var found
        && 2 * found.Count(tag => tags.Find(tag) < 0) > found.Count;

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

    private static void RefuseInput(TextBlock block, Selection selection, int field)
    {
        if (ColumnChoice.FeaturesOf(block, selection).Contains(field) && selection.UsesTags)
        {
            throw ColumnChoice.InputAndTag(block, field);
        }
    }
}
