using System.Text.Json;
using Hmm.Contracts;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Models;

/// <summary>
/// Lists model versions, chooses which is served, and deletes them. <see cref="VersionWriter"/> adds them.
/// </summary>
internal sealed class ModelStore(Database database)
{
    public async Task<List<ModelInfo>> List(ListPage page, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await List(db, page.Of(db.ModelsLike(page).OrderBy(name => name)), cancellation);
    }

    public async Task<ModelInfo> Show(string name, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var named = await List(db, db.Models.Select(model => model.Name).Where(own => own == name), cancellation);
        return named.SingleOrDefault() ?? throw new ModelReference(name, null).Missing();
    }

    /// <summary>The version that a reference stands for: the one it names, or else the one being served.</summary>
    public async Task<VersionRow> Find(ModelReference reference, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await Versions(db, reference).AsNoTracking().SingleOrDefaultAsync(cancellation)
            ?? throw reference.Missing();
    }

    /// <summary>Every version's row id, and whether it is the one being served.</summary>
    public async Task<List<(string Name, int Version, long Id, bool Served)>> Directory(CancellationToken cancellation)
    {
        await using var db = database.Open();
        var rows = await (
            from model in db.Models
            join version in db.ModelVersions on model.Name equals version.Model
            select new
            {
                model.Name,
                version.Version,
                version.Id,
                model.ServedVersion,
            }
        ).ToListAsync(cancellation);
        return rows.ConvertAll(row => (row.Name, row.Version!.Value, row.Id, row.Version == row.ServedVersion));
    }

    public async Task<byte[]> File(long versionId, CancellationToken cancellation)
    {
        await using var db = database.Open();
        return await db
            .ModelFiles.Where(file => file.VersionId == versionId)
            .Select(file => file.Data)
            .SingleOrDefaultAsync(cancellation)
            ?? throw new NotFoundException("That version of the model has been deleted. Use another.");
    }

    public Task Promote(ModelReference reference, CancellationToken cancellation) =>
        Change(
            reference,
            async (db, model) =>
            {
                OptionException.ThrowIf(
                    reference.Version is null,
                    $"Name the version to promote, as {reference.Name}@N."
                );
                var version = await Versions(db, reference).SingleOrDefaultAsync(cancellation)
                    ?? throw reference.Missing();
                (version.Published, model.ServedVersion) = (true, version.Version);
            },
            cancellation
        );

    /// <summary>Serves the latest earlier version that was published, and marks the present one as withdrawn.</summary>
    public Task RollBack(string name, CancellationToken cancellation) =>
        Change(
            new(name, null),
            async (db, model) =>
            {
                var published = db.ModelVersions.Where(version => version.Model == name && version.Published);
                int earlier = await published
                    .Where(version => version.Version < model.ServedVersion)
                    .MaxAsync(version => version.Version, cancellation)
                    ?? throw new ConflictException(
                        $"{Quoting.Quote(name)} has no earlier published version. Promote one instead."
                    );
                await published
                    .Where(version => version.Version == model.ServedVersion)
                    .ExecuteUpdateAsync(set => set.SetProperty(version => version.Published, false), cancellation);
                model.ServedVersion = earlier;
            },
            cancellation
        );

    /// <summary>Deletes one version that is not being served, or every version of a model.</summary>
    public Task Delete(ModelReference reference, CancellationToken cancellation) =>
        Change(
            reference,
            async (db, model) =>
            {
                var versions = db.ModelVersions.Where(v =>
                    v.Model == model.Name && (reference.Version == null || v.Version == reference.Version)
                );
                long[] ids = await versions.Select(version => version.Id).ToArrayAsync(cancellation);
                if (ids.Length == 0)
                {
                    throw reference.Missing();
                }

                if (reference.Version is not null && reference.Version == model.ServedVersion)
                {
                    throw new ConflictException(
                        "That version is being served. Promote another first, or delete the whole model."
                    );
                }

                if (await db.Jobs.Unfinished().VersionIds().AnyAsync(id => ids.Contains(id!.Value), cancellation))
                {
                    throw new ConflictException(
                        $"A job is using {Quoting.Quote(model.Name)}. Wait for it, or cancel it."
                    );
                }

                await db.Transitions.Where(row => ids.Contains(row.VersionId)).ExecuteDeleteAsync(cancellation);
                await db.Emissions.Where(row => ids.Contains(row.VersionId)).ExecuteDeleteAsync(cancellation);
                await db.Weights.Where(row => ids.Contains(row.VersionId)).ExecuteDeleteAsync(cancellation);
                await versions.ExecuteDeleteAsync(cancellation);
                model.ServedVersion = reference.Version is null ? null : model.ServedVersion;
            },
            cancellation
        );

    /// <summary>Reads a model's row, and holds it against other writers until the transaction ends.</summary>
    public static async Task<ModelRow?> Lock(HmmContext db, string name, CancellationToken cancellation)
    {
        var row = db.Models.Where(model => model.Name == name);
        await row.ExecuteUpdateAsync(
            set => set.SetProperty(model => model.LastVersion, model => model.LastVersion),
            cancellation
        );
        return await row.SingleOrDefaultAsync(cancellation);
    }

    private static async Task<List<ModelInfo>> List(
        HmmContext db,
        IQueryable<string> names,
        CancellationToken cancellation
    )
    {
        var rows = await (
            from model in db.Models
            join version in db.ModelVersions on model.Name equals version.Model
            where names.Contains(model.Name)
            orderby model.Name, version.Version descending
            select new { model.ServedVersion, version }
        )
            .AsNoTracking()
            .ToListAsync(cancellation);
        return
        [
            .. rows.GroupBy(
                row => row.version.Model,
                (name, versions) =>
                    new ModelInfo(
                        name,
                        versions.First().ServedVersion,
                        [.. versions.Select(row => Describe(row.version))]
                    )
            ),
        ];
    }

    private static IQueryable<VersionRow> Versions(HmmContext db, ModelReference reference) =>
        from model in db.Models
        join version in db.ModelVersions on model.Name equals version.Model
        where model.Name == reference.Name && version.Version == (reference.Version ?? model.ServedVersion)
        select version;

    private static VersionInfo Describe(VersionRow row) =>
        new(row.Version!.Value, row.Kind, row.Tags, row.Bytes, row.CreatedAt)
        {
            Job = row.JobId,
            Corpus = row.Corpus,
            Options = row.Options is null ? null : JsonElement.Parse(row.Options),
            DevScore = row.DevScore,
            ModelLabelled = row.ModelLabelled,
            Teacher = row.Teacher,
        };

    private async Task Change(
        ModelReference reference,
        Func<HmmContext, ModelRow, Task> change,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        await change(db, await Lock(db, reference.Name, cancellation) ?? throw reference.Missing());
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
