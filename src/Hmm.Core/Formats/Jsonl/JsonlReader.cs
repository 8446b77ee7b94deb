namespace Hmm.Formats.Jsonl;

/// <summary>A JSON object a line, with <c>tokens</c> and perhaps <c>tags</c> and <c>features</c>.</summary>
internal sealed class JsonlReader : FormatReader
{
    public const string Tags = "tags";

    public override string Explain(TextBlock block, Selection selection) =>
        selection is { Tags: TagUse.Ignored, Column: null }
            ? "jsonl"
            : $"jsonl, tags in {Quoting.Quote(TagField(block, selection))}";

    public override void Parse(TextBlock block, Selection selection, SentenceBatch batch)
    {
        string field = TagField(block, selection);
        if (field == block.Layout.Names[0] || field == "features")
        {
            throw block.Error(0, $"the field {Quoting.Quote(field)} holds input, not tags. Choose another `column`.");
        }

        // Tagging replaces only a field that is called for, or that is called tags.
        batch.AddedColumn = selection.Replacing ? field : selection.Column ?? Tags;
        var sentence = new JsonSentence(block, selection, field, batch);
        for (var lines = new Lines(block.Text.Span); lines.MoveNext();)
        {
            if (lines.Current.Length > 0)
            {
                sentence.Read(lines.Current);
                batch.EndSentence(lines.Next);
            }
        }
    }

    private static string TagField(TextBlock block, Selection selection) => selection.Column ?? block.Layout.Names[1];
}
