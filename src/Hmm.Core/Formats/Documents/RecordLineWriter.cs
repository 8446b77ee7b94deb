namespace Hmm.Formats.Documents;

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
