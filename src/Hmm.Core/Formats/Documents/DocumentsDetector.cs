using Hmm.Formats.Jsonl;

namespace Hmm.Formats.Documents;

/// <summary>Finds rows with a text in JSON Lines or a table, and the field that holds their spans.</summary>
internal sealed class DocumentsDetector : FormatDetector
{
    public override string Sign => "rows with a field or column of running text";

    public override bool Claims(Sample sample) =>
        !sample.Options.Observes
        && (
            JsonlDetector.IsJson(sample)
                ? sample.Json.Meaning == RowMeaning.Document
                : DocumentTable.Find(sample) is not null
        );

    public override Layout Describe(Sample sample, Layout layout)
    {
        layout = layout with { NamedWords = sample.Options.TextColumn is not null, NeedsTags = sample.NeedsTags };
        if (!JsonlDetector.IsJson(sample))
        {
            return (DocumentTable.Find(sample) ?? throw NoText(sample, [])).Describe(layout);
        }

        var shape = sample.Json;
        string[] names = [.. shape.Fields.Keys];

        // A row that is longer than the sample has yet to show all its fields.
        string text = shape.Text ?? "text";
        if (shape.Find(text) is null && sample.IsWhole)
        {
            throw NoText(sample, [.. names.Where(name => shape[name].HasFlag(Holds.Text)), .. shape.Inner]);
        }

        bool IsEmpty(string name) =>
            shape[name] is Holds.List or (Holds.List | Holds.Nested)
            && (shape[name] == Holds.List || name == "annotations");
        string? labels = Array.Find(LabelledSpans.Fields, name => shape[name].HasFlag(Holds.Spans))
            ?? Array.Find(names, name =>
                shape[name].HasFlag(Holds.Spans) && name is not ("predictions" or "tokens" or "drafts")
            )
            ?? Array.Find(LabelledSpans.Fields, IsEmpty)
            ?? (names.Contains("answer") && names.Contains("_input_hash") ? "spans" : null);
        return layout with { Names = names, TextField = text, Labels = labels };
    }

    public static HmmException NoText(Sample sample, string[] candidates) =>
        new(
            $"{sample.Name}:1: these rows have no field or column "
                + $"{Quoting.Quote(sample.Options.TextColumn ?? "text")}. "
                + "Give `textColumn` the one with the "
                + $"text{(candidates.Length > 0 ? $", such as {Quoting.Some(candidates, 10)}" : "")}."
        );
}

/// <summary>Records look like any other text, so they are read only when they are named.</summary>
internal sealed class RecordsDetector : FormatDetector
{
    public override string Sign => "a mark of its own, and is read only where it is named";

    public override bool Claims(Sample sample) => false;

    public override Layout Describe(Sample sample, Layout layout) => layout with { TextField = "text" };
}
