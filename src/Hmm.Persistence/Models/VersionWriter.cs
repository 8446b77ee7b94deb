using Hmm.Api;
using Hmm.Models;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Models;

/// <summary>
/// Adds a version in two steps of one transaction: the long one locks nothing, and the short one numbers it.
/// </summary>
internal static class VersionWriter
{
    /// <summary>Stores a model that a user made elsewhere.</summary>
    public static async Task<int> Push(
        Database database,
        string name,
        Model model,
        bool publish,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
        int number = await Number(db, await Write(db, name, model, cancellation), publish, cancellation);
        await db.SaveChangesAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return number;
    }

    /// <summary>Writes the compiled model and its parameter tables.</summary>
    public static async Task<VersionRow> Write(HmmContext db, string name, Model model, CancellationToken cancellation)
    {
        byte[] file = ModelFile.ToBytes(model);
        var version = new VersionRow
        {
            Model = name,
            Kind = ModelRegistry.NameOf(model.Kind),
            Tags = model.Tags.Count,
            ModelLabelled = model.ModelLabelled is [] ? null : string.Join("; ", model.ModelLabelled),
            Bytes = file.Length,
            CreatedAt = DateTime.UtcNow,
        };
        db.ModelVersions.Add(version);
        await db.SaveChangesAsync(cancellation);

        object id = version.Id;
        var tables = model.Tables();
        await db.BulkInsert(
            "model_files",
            "version_id, data",
            [
                [id, file],
            ],
            cancellation
        );
        await db.BulkInsert(
            "transitions",
            "version_id, ngram, previous2, previous, tag, count, probability",
            tables.Transitions.Select(r =>
                new[] { id, r.Order + 1, Text(r.Before), Text(r.Previous), Text(r.Tag), r.Count, r.Probability }
            ),
            cancellation
        );
        await db.BulkInsert(
            "emissions",
            "version_id, tag, word, count, probability",
            tables.Emissions.Select(r => new[] { id, Text(r.Tag), Text(r.Word), r.Count, r.Probability }),
            cancellation
        );
        await db.BulkInsert(
            "weights",
            "version_id, feature, tag, weight",
            tables.Weights.Concat(tables.Densities).Select(r => new[] { id, Text(r.Feature), Text(r.Tag), r.Weight }),
            cancellation
        );
        return version;
    }

    /// <summary>Gives the version the model's next number, and serves it if it is to be published.</summary>
    public static async Task<int> Number(
        HmmContext db,
        VersionRow version,
        bool publish,
        CancellationToken cancellation
    )
    {
        await db.Database.ExecuteSqlAsync(
            $"INSERT INTO models (name, last_version) VALUES ({version.Model}, 0) ON CONFLICT (name) DO NOTHING",
            cancellation
        );
        var model = (await ModelStore.Lock(db, version.Model, cancellation))!;
        (version.Version, version.Published) = (++model.LastVersion, publish);
        model.ServedVersion = publish ? version.Version : model.ServedVersion;
        return model.LastVersion;
    }

    /// <summary>
    /// Postgres refuses NUL in text, so the tables show its symbol. The compiled model has the real thing.
    /// </summary>
    private static string? Text(string? text) => text?.Replace('\0', '␀');
}
