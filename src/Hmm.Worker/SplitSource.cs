using System.Text.Json;
using Hmm.Formats;
using Hmm.Formats.Splits;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;

namespace Hmm.Worker;

/// <summary>Opens the splits of a corpus in place.</summary>
internal sealed class SplitSource(SplitStore splits, Manifests manifests, TaggedText text)
{
    /// <param name="claim">The task.</param>
    /// <param name="prepare">Sets the options that the work implies.</param>
    public OpenSplit Open(Claim claim, Func<CorpusInput, CorpusInput> prepare)
    {
        var (job, row) = (claim.Job, splits.Find(claim));
        var report = row.Report is null ? new SplitReport() : JsonSerializer.Deserialize<SplitReport>(row.Report)!;

        // Stored blocks need no files, and an input may have thousands.
        var files = row.Kind == SplitKind.Blocks ? [] : manifests.FilesOf(job, row.File);
        var options = ReadingOptions.From(job.Reading!, job.TagColumn) with { Say = report.Notes.Add };
        var stored = text.Parts(job, Stages.Cut, row.Number).SelectMany(BlockFrames.Read).Select(frame => frame.Block);
        return new OpenSplit(row.ToSplit(), files, prepare(manifests.ToInput(files, options)), report, stored);
    }
}
