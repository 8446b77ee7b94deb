using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>Turns the rows of a corpus in place into files that can be read.</summary>
internal sealed class Manifests(Database database, AllowList access)
{
    public CorpusFile ToFile(FileRow row) =>
        row.ToStored() is { } stored
            ? new ListedFile(stored, row.Name).ToCorpusFile(access)
            : new(Quoting.Printable(row.Name), () => new UploadedFile(database, row)) { Relative = row.Name };

    public CorpusInput ToInput(IEnumerable<FileRow> rows, CorpusOptions options) =>
        new([.. Standoff.Paired(rows.Select(ToFile))], options);

    /// <summary>The files of one of a job's inputs.</summary>
    public List<JobFileRow> FilesOf(JobRow job, int input)
    {
        using var db = database.Open();
        var rows = db.JobFiles.AsNoTracking().Where(file => file.JobId == job.Id && file.Input == input);
        return [.. rows.OrderBy(file => file.Number)];
    }

    /// <returns>A whole corpus, or null if it is not in place.</returns>
    public CorpusInput? InputOf(long corpusId, string? column)
    {
        using var db = database.Open();
        var rows = db.CorpusFiles.AsNoTracking().Where(file => file.CorpusId == corpusId).OrderBy(file => file.Number);
        return db.Corpora.Where(corpus => corpus.Id == corpusId).Select(c => c.Reading).SingleOrDefault() is { } reading
            ? ToInput([.. rows], ReadingOptions.From(reading, column))
            : null;
    }

    /// <summary>A new job's own copy of its corpus's manifest, with the files sorted into inputs.</summary>
    public async Task<List<JobFileRow>> ListFor(JobRow job, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var rows = db.CorpusFiles.Where(file => file.CorpusId == job.CorpusId).OrderBy(file => file.Number);
        var files = await rows.Select(row => new JobFileRow
        {
            Number = row.Number,
            Address = row.Address,
            Name = row.Name,
            Size = row.Size,
            Version = row.Version,
        })
            .ToListAsync(cancellation);

        // How one file's output joins the next depends on both, so a single output has a single input.
        bool isOne = job.Kind == JobKind.Tag && !job.WritesFolder();
        bool hasPairs = files.Exists(file => Standoff.IsAnnotation(file.Name));
        var inputs = files.GroupBy(file =>
            isOne ? ""
            : Standoff.IsAnnotation(file.Name) ? Standoff.TextOf(ToFile(file).Name)
            : hasPairs ? ToFile(file).Name
            : $"{file.Number}"
        );
        foreach (var input in inputs)
        {
            input.ToList().ForEach(file => file.Input = input.First().Number);
            input.First().Bytes = input.Sum(file => file.Size);
        }

        files.Select(file => file.ToStored()?.Address).OfType<Address>().ToList().ForEach(at => access.Check(at));
        Listing.RequireOneSplit(job.Kind == JobKind.Train ? files.Select(ToFile) : []);
        return files;
    }

    /// <returns>The name of a file of a corpus that is not as it was listed, if there is one.</returns>
    public string? ChangedFileOf(long? corpusId)
    {
        using var db = database.Open();
        var rows = db.CorpusFiles.AsNoTracking().Where(file => file.CorpusId == corpusId).ToList();
        var files = rows.Select(row => row.ToStored()).OfType<StoredFile>();
        return files.FirstOrDefault(file => access.Check(file.Address).Find(file.Address) != file)?.Name;
    }

    /// <summary>Fails if a file has changed while it was read. S3 checks that with every range.</summary>
    public static void RequireUnchanged(IEnumerable<FileRow> rows)
    {
        foreach (var file in rows.Select(row => row.ToStored()).Where(file => file is { Address.Bucket: null }))
        {
            file!.RequireUnchanged();
        }
    }
}
