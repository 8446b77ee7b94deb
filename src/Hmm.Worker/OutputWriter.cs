using Hmm.Formats.Sources;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Storage;

namespace Hmm.Worker;

/// <summary>Writes an output from the parts that tasks tagged, and last the mark that a folder is whole.</summary>
internal sealed class OutputWriter(Outputs outputs, OutputTidier tidier, TaggedText text, Manifests manifests)
{
    public async Task Write(Claim claim, CancellationToken cancellation)
    {
        var (job, input) = (claim.Job, claim.Task.Shard);
        var write = claim.Task.Kind == TaskKind.Seal ? null : await text.WriterOf(job, input);
        await TaskRunner.Compute(() => write is null ? Seal() : Join(write), cancellation);
        await outputs.Record(claim, cancellation);

        bool Seal()
        {
            tidier.TidyIfAllowed(job);
            outputs.Write(claim, Address.Success, _ => { }, cancellation);
            return true;
        }

        bool Join(Action<Stream> content)
        {
            // In a folder, an output is packed as its input is. A single one is packed as its name says.
            var file = job.WritesFolder() ? manifests.FilesOf(job, input)[0] : null;
            using var opened = file is null ? null : new OpenedFile(manifests.ToFile(file));
            var packing = opened is null ? Packing.Named(job.Output!) : opened.Packing;
            outputs.Write(claim, file?.Output, output => Packing.Write(packing, output, content), cancellation);
            return true;
        }
    }
}
