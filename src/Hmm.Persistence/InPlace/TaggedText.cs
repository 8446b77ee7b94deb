using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Containers;
using Hmm.Formats.Splits;
using Hmm.Persistence.Blobs;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Tagging;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>Joins the text that a job's tasks have written into an output, and puts it into any container.</summary>
internal sealed class TaggedText(
    Database database,
    BlobStore store,
    CorpusStore corpora,
    Manifests manifests,
    JobWork work
)
{
    /// <summary>The parts of some results, in order.</summary>
    public IEnumerable<Stream> Parts(JobRow job, int stage, int? shard = null)
    {
        using var db = database.Open();
        var parts = db.ResultsOf(job, stage).Where(result => shard == null || result.Shard == shard);
        long[] ids = [.. parts.OrderBy(part => part.Shard).ThenBy(part => part.Part).Select(part => part.Id)];
        foreach (long id in ids.Length > 0 ? ids : throw new SupersededException())
        {
            var blob = db.Results.Where(result => result.Id == id).ToBlob();
            using var part = blob.Key is null ? new MemoryStream(Compression.Expand(blob.Data)) : store.Open(blob.Key);
            yield return part;
        }
    }

    /// <summary>Writes the output of one input of a corpus in place, or that of a whole uploaded corpus.</summary>
    public async Task<Action<Stream>> WriterOf(JobRow job, int input)
    {
        await using var db = database.Open();
        var splits = await db.SplitsOf(job).Where(split => split.File == input).OrderBy(s => s.Part).ToListAsync();
        if (job.Reading is null ? ContainerOf(job) is null : splits is [{ Kind: SplitKind.File }])
        {
            return output => _ = Parts(job, Stages.Map).Aggregate(output, Copy);
        }

        var tagger = await work.Tagger(job);
        SplitReport.Merge(splits.Select(SplitFlow.ReportOf));
        var frames = splits.SelectMany(split => Parts(job, Stages.Map, split.Number)).SelectMany(BlockFrames.Read);
        var texts = Parts(job, Stages.Map).Select(ToBytes);
        var blocks =
            job.Reading is null ? StoredOutput.Pair(Uploaded(job), texts, job.OutputFormat)
            : splits is [{ Kind: SplitKind.RowGroups }, ..] ? Carried(job, input, tagger).Concat(frames.Select(Written))
            : frames.Select(Written);
        return output => CorpusOutput.Write(blocks, output, job.OutputFormat, tagger.Adding);
    }

    /// <returns>The container that a job's one output goes into, or null for plain text.</returns>
    public string? ContainerOf(JobRow job) =>
        job is { Reading: not null, OutputFormat: null } && manifests.FilesOf(job, input: 0) is [var first, ..]
            ? Path.GetExtension(first.Name).TrimStart('.') is var named && CorpusOutput.IsContainer(named) ? named : null
            : StoredOutput.ContainerOf(Uploaded(job).FirstOrDefault()?.Layout, job.OutputFormat);

    /// <summary>A block that carries its container's bytes has no output.</summary>
    private static (TextBlock, ReadOnlyMemory<byte>) Written((TextBlock Block, ReadOnlyMemory<byte> Bytes) frame) =>
        frame.Block.Layout.Carried is null ? frame : (frame.Block, default);

    private static Stream Copy(Stream output, Stream part)
    {
        part.CopyTo(output);
        return output;
    }

    private static byte[] ToBytes(Stream part)
    {
        byte[] bytes = new byte[part.Length];
        part.ReadExactly(bytes);
        return bytes;
    }

    private IEnumerable<TextBlock> Uploaded(JobRow job)
    {
        using var db = database.Open();
        return job.Reading is null && db.Corpora.Any(corpus => corpus.Id == job.CorpusId)
            ? corpora.Blocks(job.CorpusId, TokenRange.All).Select(stored => stored.Block)
            : [];
    }

    /// <summary>The Parquet file's own bytes, which go before the columns that its row groups have gained.</summary>
    private IEnumerable<(TextBlock, ReadOnlyMemory<byte>)> Carried(JobRow job, int input, BlockTagger tagger) =>
        tagger
            .Prepare(manifests.ToInput(manifests.FilesOf(job, input), ReadingOptions.From(job.Reading!, job.TagColumn)))
            .Blocks()
            .TakeWhile(block => block.Layout.Carried is not null)
            .Select(block => (block, ReadOnlyMemory<byte>.Empty));
}
