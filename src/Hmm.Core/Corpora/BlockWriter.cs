using System.Buffers;
using Hmm.Corpora.Formats;
using Hmm.Tagging;

namespace Hmm.Corpora;

/// <summary>
/// Writes one block's sentences: into their own text if the format stays the same, and otherwise afresh.
/// </summary>
internal readonly struct BlockWriter(SentenceBatch batch, CorpusFormat format, ArrayBufferWriter<byte> output)
{
    private readonly bool inPlace = format == batch.Block!.Format && format.Tagged == format;

    /// <summary>Writes what goes before the block's first sentence.</summary>
    public void Begin() =>
        output.Write(
            batch.Block!.Layout.Join switch
            {
                Join.First when !inPlace => format.Header,
                Join.Abutting when inPlace && format.HasRows => "\n"u8,
                _ => default,
            }
        );

    public void Write(in SentenceView sentence, Annotation annotation)
    {
        if (inPlace)
        {
            format.Rewrite(sentence, annotation, output);
        }
        else
        {
            format.Write(sentence, annotation, output);
        }
    }

    /// <summary>Writes what comes after the block's last sentence.</summary>
    public void End()
    {
        if (inPlace)
        {
            format.Copy(batch, batch.Remainder, output);
        }
    }
}
