using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Splits;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Schema;

namespace Hmm.Worker;

/// <summary>A task's split, with the files of its input.</summary>
/// <param name="Split">The split.</param>
/// <param name="Files">The files' rows. The first speaks for all.</param>
/// <param name="Input">The same to read, noting what it finds in <paramref name="Report"/>.</param>
/// <param name="Report">What has been found.</param>
/// <param name="Stored">Its blocks, if another task has read them.</param>
internal sealed record OpenSplit(
    Split Split,
    List<JobFileRow> Files,
    CorpusInput Input,
    SplitReport Report,
    IEnumerable<TextBlock> Stored
)
{
    /// <param name="needs">What will be read from the blocks.</param>
    /// <param name="use">Takes each block, which is valid until it returns.</param>
    public SplitReport Read(Selection? needs, Action<TextBlock> use)
    {
        WhileUnchanged(Files, () =>
            _ = Split.Kind switch
            {
                SplitKind.File => UseAll(Input.Blocks(needs)),
                SplitKind.Blocks => UseAll(Stored),
                _ => new SplitReader(Input, needs, Split, Report).Read(UseAll),
            }
        );
        return Report;

        bool UseAll(IEnumerable<TextBlock> blocks)
        {
            foreach (var block in blocks)
            {
                use(block);
            }

            return true;
        }
    }

    /// <summary>Reads some files. If they changed meanwhile, that is the error, whatever else came of it.</summary>
    public static void WhileUnchanged(IEnumerable<FileRow> files, Action read)
    {
        try
        {
            read();
        }
        finally
        {
            Manifests.RequireUnchanged(files);
        }
    }
}
