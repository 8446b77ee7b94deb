using System.Text.Json;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Formats.Splits;
using Hmm.Hosting;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Jobs;
using Hmm.Primitives;

namespace Hmm.Worker;

/// <summary>Cuts a large input into splits: by its head if it can, and otherwise by reading it through.</summary>
internal sealed class Cutter(SplitStore splits, Manifests manifests, BlobStore store, Dispatcher dispatcher)
{
    /// <summary>Formats that name sentences by their lines, which a range of bytes does not know.</summary>
    private static readonly string[] NumberedByLine = ["conllu", "segments"];

    /// <param name="claim">The task.</param>
    /// <param name="prepare">Sets the options that the work implies.</param>
    /// <param name="needs">What will be read from the blocks; null for tagging.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task Cut(
        Claim claim,
        Func<CorpusInput, CorpusInput> prepare,
        Selection? needs,
        CancellationToken cancellation
    )
    {
        var (job, files) = (claim.Job, manifests.FilesOf(claim.Job, claim.Task.Shard));
        var input = prepare(manifests.ToInput(files, ReadingOptions.From(job.Reading!, job.TagColumn)));
        await splits.Add(claim, await TaskRunner.Compute(CutAll, cancellation), areLast: true, cancellation);

        List<NewSplit> CutAll()
        {
            List<NewSplit> last = [];
            OpenSplit.WhileUnchanged(files, () =>
                last = Plan(claim, input, needs, files[0].Bytes) is { } planned
                    ? [.. planned.Select((split, part) => new NewSplit(part, split, []))]
                    : [ReadThrough(claim, input, needs, files[0].Bytes, cancellation)]
            );
            return last;
        }
    }

    private static List<Split>? Plan(Claim claim, CorpusInput input, Selection? needs, long bytes)
    {
        if (input.Files.Count() > 1)
        {
            return null;
        }

        // In tagging, an archive gives an archive, and a chromosome's tags are too many to hold.
        using var file = new OpenedFile(input.Files.Single(), input.Options);
        bool isArchive = file.Kind is FileKind.Zip or FileKind.Tar;
        var head = needs is null && !isArchive ? SplitReader.Head(input, needs) : null;
        bool isWhole = needs is null && (head is null || head.Format.MaxSentenceBytes > Limits.SentenceBytes);
        bool byLine = NumberedByLine.Contains(claim.Job.OutputFormat) && claim.Job.OutputFormat != head?.Layout.Format;
        return isWhole ? [new Split(SplitKind.File, 0, bytes, bytes)]
            : byLine ? null
            : Splitter.Plan(input, needs, claim.Job.SplitBytes);
    }

    /// <summary>Stores the blocks in runs, on each of which other workers start at once.</summary>
    /// <returns>The last run.</returns>
    private NewSplit ReadThrough(
        Claim claim,
        CorpusInput input,
        Selection? needs,
        long bytes,
        CancellationToken cancellation
    )
    {
        var (known, report) = (splits.Known(claim), new SplitReport());
        var (read, counted) = (0L, 0L);
        var files = input.Files.Select(f => f with { Open = () => new CountedStream(f.Open(), n => read += n) });
        using var blocks = new CorpusInput(files, input.Options with { Say = note => report.Notes.Add(note) })
            .Blocks(needs)
            .GetEnumerator();
        for (int part = 0; ; part++, report = new SplitReport())
        {
            // What an earlier attempt stored is read again only to get past it.
            using var text = new BlobWriter(store, claim.Task, compresses: true);
            var frames = new BlockFrames(part < known ? Stream.Null : text);
            bool more = true;
            for (long size = 0; size < claim.Job.SplitBytes && (more = blocks.MoveNext());)
            {
                cancellation.ThrowIfCancellationRequested();
                size += blocks.Current.Text.Length;
                frames.Write(blocks.Current, blocks.Current.Text.Span);
            }

            long end = more ? Math.Min(read, bytes) : bytes;
            var split = new Split(SplitKind.Blocks, counted, end, end - counted);
            var run = new NewSplit(part, split, text.Finish(), JsonSerializer.Serialize(report));
            if (!more)
            {
                return run;
            }

            counted = end;
            Publish(claim, run, cancellation).GetAwaiter().GetResult();
        }
    }

    private async Task Publish(Claim claim, NewSplit run, CancellationToken cancellation)
    {
        await splits.Add(claim, [run], areLast: false, cancellation);
        await dispatcher.Dispatch(claim.Job.Id, cancellation);
    }
}
