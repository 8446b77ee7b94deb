namespace Hmm.Formats.Inline;

/// <summary>Writes <c>word|TAG</c>, or adds a part to tokens that have parts.</summary>
internal sealed class PipesWriter(Target target) : SlashWriter(target, '|')
{
    protected override void WriteTag(in SentenceView sentence, int position, ReadOnlySpan<byte> tag)
    {
        Output.Write(Batch.AddedColumn is null ? default : "|"u8);
        base.WriteTag(sentence, position, tag);
    }
}
