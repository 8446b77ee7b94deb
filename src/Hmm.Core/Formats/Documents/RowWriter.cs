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

/// <summary>Writes rows with the fields of a tagged document added to their own.</summary>
internal abstract class TaggedRowWriter(Target target) : RowWriter(target)
{
    private Slice[] words = [];

    protected DocumentTagging Tagging { get; } = new();

    /// <summary>The added fields, each with its name in the output.</summary>
    protected (string Field, string Name)[] Added =>
        field ??= [.. Adding.OfDocument.Select(name => (name, Adding.Prefix + name))];

    /// <summary>The names of a row's own fields. Columns with no header are called by their numbers.</summary>
    protected string[] OwnNames =>
        field ??=
            Layout.Names.Count > 0 ? [.. Layout.Names]
            : Layout.TextColumn < 0 ? ["text"]
            :
            [
                .. Enumerable
                    .Range(0, Layout.Columns)
                    .Select(column => column == Layout.TextColumn ? "text" : $"column{column + 1}"),
            ];

    protected bool IsJson => Layout is { Format: "documents", TextColumn: < 0 };

    protected sealed override void WriteAnew(in SentenceView sentence, Annotation annotation)
    {
        var document = Current;
        Buffers.Grow(ref words, sentence.Length);
        for (int i = 0; i < sentence.Length; i++)
        {
            words[i] = document.Within(sentence.Tokens[i].Word);
        }

        Tagging.Add(Batch.Bytes(document.Text), words.AsSpan(0, sentence.Length), annotation);
    }

    /// <summary>Refuses to write over a row's own field.</summary>
    protected void RequireFree(string name, int offset)
    {
        foreach (var added in Added)
        {
            if (added.Name == name)
            {
                throw Block.Error(
                    offset,
                    $"this row has a field {Quoting.Quote(name)} of its own, which tagging would overwrite. "
                        + "Give the new fields a `prefix`, such as hmm_."
                );
            }
        }
    }
}

/// <summary>Writes each record as one line, in a format that has a line for each sentence.</summary>
internal sealed class RecordLineWriter : RowWriter
{
    private readonly ArrayBufferWriter<byte> line = new();
    private readonly FormatWriter sentences;

    public RecordLineWriter(Target target)
        : base(target) => sentences = target.Format.Writer(target with { Output = line });

    protected override void WriteAnew(in SentenceView sentence, Annotation annotation) =>
        sentences.Write(sentence, annotation);

    protected override void WriteRow(Document row)
    {
        var text = row.Kind == DocumentKind.Invalid ? Batch.Bytes(row.Row) : line.WrittenSpan.TrimEnd((byte)'\n');
        text.Replace(Output.GetSpan(text.Length), (byte)'\n', (byte)' ');
        Output.Advance(text.Length);
        Output.Write("\n"u8);
        line.ResetWrittenCount();
    }
}
