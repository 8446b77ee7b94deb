using Hmm.Persistence.Schema;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>Removes the drafts and the unfinished uploads that dead workers left among a job's outputs.</summary>
internal sealed class OutputTidier(Database database, Outputs outputs, AllowList access)
{
    /// <summary>Tidies after the jobs that ended so long ago that their workers have let go.</summary>
    public async Task TidyEndedJobs(double seconds, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var jobs = await db.Jobs.AsNoTracking().Where(job => job.IsUntidy).ToListAsync(cancellation);
        foreach (var job in jobs.Where(job => job.FinishedAt < DateTime.UtcNow.AddSeconds(-seconds)))
        {
            // An upload to a key does not say whose it is.
            if (OutputPlan.Rival(db, job) is null)
            {
                TidyIfAllowed(job);
                await db
                    .Jobs.Where(row => row.Id == job.Id && row.FinishedAt != null)
                    .ExecuteUpdateAsync(set => set.SetProperty(row => row.IsUntidy, false), cancellation);
            }
        }
    }

    /// <summary>Tidies after a job, unless its output cannot be listed for a reason that will not pass.</summary>
    public void TidyIfAllowed(JobRow job)
    {
        try
        {
            Tidy(job);
        }
        catch (Exception error) when (error is HmmException or UnauthorizedAccessException)
        {
            // What is left there is for whoever may touch it.
        }
    }

    private void Tidy(JobRow job)
    {
        using var db = database.Open();
        var output = Address.Parse(job.Output);
        var names = db.FilesOf(job).Select(file => file.Output).ToList();
        var targets = names.Select(name => Outputs.AddressOf(job, name)).Append(output).ToHashSet();
        foreach (var (address, remove) in access.Check(output).ListUnfinished(output.Folder).ToList())
        {
            bool isMarked = address.Name.Contains($"{outputs.Owner(job)}-", StringComparison.Ordinal);
            if (address.Bucket is null ? isMarked : targets.Contains(address))
            {
                remove();
            }
        }
    }
}
