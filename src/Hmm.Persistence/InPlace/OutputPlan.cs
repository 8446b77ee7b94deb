using Hmm.Formats.Sources;
using Hmm.Models;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Storage;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.InPlace;

/// <summary>What the coordinator settles about a job's files before it is begun, or retried.</summary>
internal sealed class OutputPlan(Manifests manifests, AllowList access)
{
    /// <summary>The address of an output, which ends in a slash if it is a folder that exists.</summary>
    public string Normalise(string output)
    {
        var address = Address.Parse(output);
        access.Check(address);
        return $"{(address.Bucket is null && Directory.Exists(address.Path) ? address.AsFolder : address)}";
    }

    /// <summary>Names each input's output, and refuses any that the job may not write.</summary>
    public void Prepare(JobRow job, List<JobFileRow> files)
    {
        OptionException.ThrowIf(
            job.WritesFolder() && job.Reading is null,
            "An uploaded corpus is one input. Give a file as the `output`."
        );
        var inputs = files.GroupBy(file => file.Input).Where(_ => job.WritesFolder()).ToList();
        var named = OutputFiles.Plan(inputs.Select(input => manifests.ToFile(input.Last())), job.OutputFormat);
        inputs.Zip(named).ToList().ForEach(pair => pair.First.First().Output = pair.Second.Name);

        var output = Address.Parse(job.Output);
        var system = access.Check(output);
        var read = files.Select(file => file.ToStored()?.Address).OfType<Address>().Select(Resolved).ToHashSet();
        var there = Existing(job);
        var names = named.Select(one => one.Name).Append(Address.Success);
        foreach (var address in output.IsFolder ? names.Select(output.Join) : [output])
        {
            access.Check(address);
            if (read.Contains(Resolved(address)))
            {
                throw new ConflictException(
                    $"{Quoting.Printable($"{address}")} is an input, which no job overwrites. Choose another `output`."
                );
            }

            _ = job.Overwrite || !there.Contains(address) ? address : throw Outputs.Exists(address);
        }

        if (system.Find(output) is { } replaced && HoldsModel(system.Open(replaced)))
        {
            throw new ConflictException($"{replaced.Name} is a model, which no job overwrites. Choose another `output`.");
        }

        system.Prepare(output.Folder);
    }

    /// <summary>Takes away an earlier job's mark, since the folder is about to be incomplete.</summary>
    public void Unseal(JobRow job)
    {
        if (job.WritesFolder() && job.Overwrite && Outputs.AddressOf(job, Address.Success) is var mark)
        {
            access.Check(mark).Delete(mark);
        }
    }

    /// <summary>For a retry, in its transaction: forgets inputs that changed, or whose output is gone.</summary>
    public async Task Refresh(HmmContext db, JobRow job, CancellationToken cancellation)
    {
        var there = job.WritesFolder() ? Existing(job) : [];
        var rows = db.JobFiles.Where(file => file.JobId == job.Id).OrderBy(file => file.Number);
        var files = await rows.ToListAsync(cancellation);
        foreach (var input in files.GroupBy(file => file.Input))
        {
            var first = input.First();
            bool isLost = first.IsWritten && !there.Contains(Outputs.AddressOf(job, first.Output));
            int changed = input.Count(Update);
            if (changed > 0 || isLost)
            {
                (first.Bytes, first.IsWritten) = (input.Sum(file => file.Size), false);
                await db.ResultsOf(job, Stages.Cut, first.Number).ExecuteDeleteAsync(cancellation);
                await db.ResultsOf(job, Stages.Map, first.Number).ExecuteDeleteAsync(cancellation);
                await db.SplitsOf(job).Where(split => split.File == first.Number).ExecuteDeleteAsync(cancellation);
            }
        }

        job.Bytes = files.Sum(file => file.Size);
        await db.SaveChangesAsync(cancellation);
    }

    /// <returns>Another job that is writing where this one does.</returns>
    public static JobRow? Rival(HmmContext db, JobRow job) =>
        db.Jobs.AsNoTracking()
            .Where(row => row.Output != null && row.FinishedAt == null && row.Id != job.Id)
            .AsEnumerable()
            .FirstOrDefault(row => job.Output is not null && Outputs.Overlap(job, row));

    /// <summary>Has jobs with outputs begin one at a time, until the caller's transaction ends.</summary>
    public static Task TakeTurn(HmmContext db, JobRow job, CancellationToken cancellation) =>
        job.Output is null
            ? Task.CompletedTask
            : db.Database.ExecuteSqlAsync($"UPDATE cluster SET id = id", cancellation);

    public static void RequireAlone(HmmContext db, JobRow job)
    {
        if (Rival(db, job) is { } rival)
        {
            throw new ConflictException($"Job {rival.Id} is writing that `output`. Wait for it, or choose another.");
        }
    }

    private static bool HoldsModel(Stream file)
    {
        using (file)
        {
            return ModelFile.IsBinary(file);
        }
    }

    private static Address Resolved(Address address) => FileSystem.Of(address).Resolve(address);

    private HashSet<Address> Existing(JobRow job)
    {
        var output = Address.Parse(job.Output);
        var system = access.Check(output);
        var found =
            output.IsFolder ? system.List(output, "", Enters)
            : system.Find(output) is { } one ? [one]
            : [];
        return [.. found.Select(file => file.Address)];

        bool Enters(Address entry) => Resolved(entry).IsUnder(Resolved(output)) || File.Exists(entry.Path);
    }

    /// <returns>Whether the file has a later version.</returns>
    private bool Update(JobFileRow row)
    {
        if (row.ToStored() is not { } old || access.Check(old.Address).Find(old.Address) is not { } now || now == old)
        {
            return false;
        }

        (row.Size, row.Version) = (now.Size, now.Version);
        return true;
    }
}
