using System.Text.Json;
using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Jobs;

/// <summary>Tells the request that would start a job anew, less any corpus or model that has been deleted.</summary>
internal static class JobRequests
{
    public static async Task<JsonElement> Of(Database database, long id, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var job = await db.Jobs.AsNoTracking().SingleOrDefaultAsync(job => job.Id == id, cancellation);
        object request =
            job is null ? throw JobStore.Missing(id)
            : job.Kind == JobKind.Tag ? Tagging(db, job)
            : Training(db, job);
        return JsonSerializer.SerializeToElement(request, Wire.Options);
    }

    private static TaggingRequest<JsonElement> Tagging(HmmContext db, JobRow job) =>
        new($"{job.Model}@{job.Version}", Corpus(db, job.CorpusId)!)
        {
            Options = JsonElement.Parse(job.Options),
            Column = job.TagColumn,
            To = job.OutputFormat,
            Output = job.Output,
            Overwrite = job.Overwrite ? true : null,
        };

    /// <remarks>Where a teacher has a part, the job's own corpus is the teacher's text.</remarks>
    private static TrainingRequest<JsonElement> Training(HmmContext db, JobRow job) =>
        new(job.Model, Corpus(db, job.TextIsLabelled is null ? job.CorpusId : job.GoldCorpusId)!)
        {
            Options = JsonElement.Parse(job.Options),
            Column = job.TextIsLabelled is null ? job.TagColumn : job.GoldColumn,
            Encoder = Model(db, job.EncoderVersionId),
            Teacher = Model(db, job.TeacherVersionId),
            Untagged = job.TextIsLabelled == false ? Corpus(db, job.CorpusId) : null,
            ModelLabelled = job.TextIsLabelled == true ? Corpus(db, job.CorpusId) : null,
            From = Model(db, job.InputVersionId),
            StatesFrom = Model(db, job.StatesVersionId),
            Vectors = Model(db, job.VectorsVersionId),
            Dev = Corpus(db, job.DevCorpusId),
            Publish = job.Publish,
            MinAccuracy = job.MinAccuracy,
        };

    private static string? Corpus(HmmContext db, long? id) =>
        db.Corpora.Where(corpus => corpus.Id == id).Select(corpus => corpus.Hash).SingleOrDefault();

    private static string? Model(HmmContext db, long? id) =>
        db.ModelVersions.Where(row => row.Id == id).Select(row => $"{row.Model}@{row.Version}").SingleOrDefault();
}
