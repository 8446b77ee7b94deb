using Hmm.Formats.Tables;

namespace Hmm.Formats.Documents;

/// <summary>Writes every row of a batch, in order, each once the last of its sentences has been tagged.</summary>
internal abstract class RowWriter(Target target) : FormatWriter(target)
{
    private int next;

    protected AddedFields Adding => Batch.Adding!;

    protected TextBlock Block => (TextBlock)Batch.Block!;

    /// <returns>Null if tagging writes these rows in this format as mere sentences.</returns>
    public static RowWriter? For(Target target) =>
        ((target.Batch.Block as TextBlock)?.Layout.Format, target.Format.Name) switch
        {
            ("lists", "lists") => new AddedListWriter(target),
            ("records", "slash" or "brackets") => new RecordLineWriter(target),
            ("documents", "documents") when ((TextBlock)target.Batch.Block!).Layout.TextColumn >= 0 =>
                new TableRowWriter(target),
            ("documents" or "records", "documents" or "jsonl") => new JsonRowWriter(target),
            ("documents" or "records", "csv") => new TableRowWriter(target),
            _ => null,
        };

    public override void Begin() { }

    public sealed override void Write(in SentenceView sentence, Annotation annotation)
    {
        while (next + 1 < Batch.Documents.Count && Batch.Documents[next + 1].FirstSentence <= annotation.Sentence)
        {
            WriteRow(Batch.Documents[next++]);
        }

        WriteAnew(sentence, annotation);
    }

    public override void End()
    {
        while (next < Batch.Documents.Count)
        {
            WriteRow(Batch.Documents[next++]);
        }
    }

    /// <summary>The row that the sentence being written belongs to.</summary>
    protected Document Current => Batch.Documents[next];

    /// <summary>Writes a row with what <see cref="FormatWriter.WriteAnew"/> has gathered, and forgets that.</summary>
    protected abstract void WriteRow(Document row);
}
