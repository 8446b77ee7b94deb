using System.Linq.Expressions;
using Hmm.Persistence.Schema;

namespace Hmm.Persistence.Jobs;

/// <summary>The corpora and the model versions that jobs read, and that must so outlast them.</summary>
internal static class JobInputs
{
    public static IQueryable<JobRow> Unfinished(this IQueryable<JobRow> jobs) =>
        jobs.Where(job => job.FinishedAt == null);

    public static IQueryable<long?> CorpusIds(this IQueryable<JobRow> jobs) =>
        jobs.Ids(job => job.CorpusId, job => job.DevCorpusId, job => job.GoldCorpusId);

    public static IQueryable<long?> VersionIds(this IQueryable<JobRow> jobs) =>
        jobs.Ids(
            job => job.InputVersionId,
            job => job.StatesVersionId,
            job => job.VectorsVersionId,
            job => job.EncoderVersionId,
            job => job.TeacherVersionId
        );

    private static IQueryable<long?> Ids(
        this IQueryable<JobRow> jobs,
        params Expression<Func<JobRow, long?>>[] columns
    ) => columns.Select(column => jobs.Select(column)).Aggregate(Queryable.Concat).Where(id => id != null);
}
