using Hmm.Contracts;
using Hmm.Formats.Splits;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Hmm.Persistence.Schema;

/// <summary>
/// The tables, the same on Postgres and on SQLite. Each provider has a context, and migrations, of its own.
/// </summary>
internal abstract class HmmContext(DbContextOptions options) : DbContext(options)
{
    public DbSet<CorpusRow> Corpora => Set<CorpusRow>();
    public DbSet<CorpusNameRow> CorpusNames => Set<CorpusNameRow>();
    public DbSet<BlockRow> Blocks => Set<BlockRow>();
    public DbSet<CorpusFileRow> CorpusFiles => Set<CorpusFileRow>();
    public DbSet<JobRow> Jobs => Set<JobRow>();
    public DbSet<JobFileRow> JobFiles => Set<JobFileRow>();
    public DbSet<SplitRow> Splits => Set<SplitRow>();
    public DbSet<TaskRow> Tasks => Set<TaskRow>();
    public DbSet<ResultRow> Results => Set<ResultRow>();
    public DbSet<CheckpointRow> Checkpoints => Set<CheckpointRow>();
    public DbSet<ChunkRow> Chunks => Set<ChunkRow>();
    public DbSet<RoundRow> Rounds => Set<RoundRow>();
    public DbSet<ShareRow> Shares => Set<ShareRow>();
    public DbSet<WorkerRow> Workers => Set<WorkerRow>();
    public DbSet<ClusterRow> Cluster => Set<ClusterRow>();
    public DbSet<CompatibleMigrationRow> CompatibleMigrations => Set<CompatibleMigrationRow>();
    public DbSet<ModelRow> Models => Set<ModelRow>();
    public DbSet<VersionRow> ModelVersions => Set<VersionRow>();
    public DbSet<ModelFileRow> ModelFiles => Set<ModelFileRow>();
    public DbSet<TransitionEntry> Transitions => Set<TransitionEntry>();
    public DbSet<EmissionEntry> Emissions => Set<EmissionEntry>();
    public DbSet<WeightEntry> Weights => Set<WeightEntry>();

    /// <summary>Writes many rows, in the current transaction, the fastest way that the provider has.</summary>
    /// <param name="table">A table of this schema: never a user's text.</param>
    /// <param name="columns">Its columns, with commas between.</param>
    /// <param name="rows">The values.</param>
    /// <param name="cancellation">Stops the work.</param>
    public abstract Task BulkInsert(
        string table,
        string columns,
        IEnumerable<object?[]> rows,
        CancellationToken cancellation
    );

    /// <summary>Creates or upgrades the tables. Any number of processes may do so at once.</summary>
    public abstract Task Migrate(CancellationToken cancellation);

    /// <summary>
    /// Rolls back what workers began and then, frozen or cut off, left open for longer than the given time.
    /// </summary>
    public abstract Task EndTransactionsOfSilentWorkers(TimeSpan silence, CancellationToken cancellation);

    /// <summary>The first migration to apply, unless a later Hmm has applied an incompatible one.</summary>
    protected async Task<string?> FirstMissingMigration(CancellationToken cancellation)
    {
        string[] applied = [.. await Database.GetAppliedMigrationsAsync(cancellation)];
        string[] later = [.. applied.Except(Database.GetMigrations())];
        var compatible = later.Length > 0 ? await Compatible() : [];
        if (later.Except(compatible).FirstOrDefault() is { } unknown)
        {
            throw new HmmException(
                $"The database has the migration {unknown}, from another version of Hmm. Run that version, or a later one."
            );
        }

        return Database.GetMigrations().Except(applied).FirstOrDefault();

        async Task<List<string>> Compatible() =>
            Database.GetMigrations().Except(applied).Any()
                ? []
                : await CompatibleMigrations.Select(migration => migration.Id).ToListAsync(cancellation);
    }

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<JobKind>().HaveConversion<string>();
        configurationBuilder.Properties<JobState>().HaveConversion<string>();
        configurationBuilder.Properties<TaskKind>().HaveConversion<string>();
        configurationBuilder.Properties<TaskState>().HaveConversion<string>();
        configurationBuilder.Properties<Division>().HaveConversion<string>();
        configurationBuilder.Properties<SplitKind>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<CorpusRow>().HasIndex(corpus => corpus.Hash).IsUnique();
        modelBuilder.Entity<CorpusRow>().HasMany(corpus => corpus.Names).WithOne().HasForeignKey(name => name.CorpusId);
        modelBuilder.Entity<CorpusNameRow>().HasKey(name => name.Name);
        modelBuilder.Entity<BlockRow>().HasKey(block => new { block.CorpusId, block.Number });
        modelBuilder.Entity<BlockRow>().HasIndex(block => new { block.CorpusId, block.FirstToken });
        modelBuilder.Entity<BlockRow>().HasOne<CorpusRow>().WithMany().HasForeignKey(block => block.CorpusId);
        modelBuilder.Entity<CorpusFileRow>().HasKey(file => new { file.CorpusId, file.Number });
        modelBuilder.Entity<CorpusFileRow>().HasOne<CorpusRow>().WithMany().HasForeignKey(file => file.CorpusId);

        modelBuilder.Entity<JobFileRow>().HasKey(file => new { file.JobId, file.Number });
        modelBuilder.Entity<SplitRow>().HasKey(split => new { split.JobId, split.Number });
        modelBuilder.Entity<SplitRow>().HasIndex(split => new { split.JobId, split.File, split.Part }).IsUnique();
        modelBuilder.Entity<JobRow>().HasIndex(job => job.IdempotencyKey).IsUnique();
        modelBuilder.Entity<JobRow>().HasIndex(job => job.State);
        modelBuilder
            .Entity<TaskRow>()
            .HasIndex(task => new
            {
                task.JobId,
                task.Round,
                task.Stage,
                task.Shard,
            })
            .IsUnique();
        modelBuilder
            .Entity<ResultRow>()
            .HasIndex(result => new
            {
                result.JobId,
                result.Stage,
                result.Shard,
                result.Part,
            });
        modelBuilder.Entity<CheckpointRow>().HasKey(checkpoint => checkpoint.JobId);
        modelBuilder.Entity<ChunkRow>().HasKey(chunk => new { chunk.JobId, chunk.Hash });
        modelBuilder.Entity<RoundRow>().HasKey(round => new { round.JobId, round.Round });
        modelBuilder.Entity<ShareRow>().HasKey(share => new { share.JobId, share.Worker });
        foreach (
            var part in new[]
            {
                typeof(JobFileRow),
                typeof(SplitRow),
                typeof(TaskRow),
                typeof(ResultRow),
                typeof(CheckpointRow),
                typeof(ChunkRow),
                typeof(RoundRow),
                typeof(ShareRow),
            }
        )
        {
            modelBuilder.Entity(part).HasOne(typeof(JobRow)).WithMany().HasForeignKey(nameof(TaskRow.JobId));
        }

        modelBuilder.Entity<WorkerRow>().HasKey(worker => worker.Name);
        modelBuilder.Entity<WorkerRow>().Property(worker => worker.Protocol).HasDefaultValue(1);
        modelBuilder.Entity<ModelRow>().HasKey(model => model.Name);
        modelBuilder.Entity<VersionRow>().HasIndex(version => new { version.Model, version.Version }).IsUnique();
        modelBuilder.Entity<ModelFileRow>().HasKey(file => file.VersionId);
        modelBuilder.Entity<ModelFileRow>().HasOne<VersionRow>().WithMany().HasForeignKey(file => file.VersionId);

        // No key holds a word, since Postgres refuses long ones in an index; and a foreign key would halve COPY's
        // speed.
        foreach (var table in new[] { typeof(TransitionEntry), typeof(EmissionEntry), typeof(WeightEntry) })
        {
            modelBuilder.Entity(table).HasNoKey().HasIndex(nameof(WeightEntry.VersionId));
        }

        // SQLite forgets that the times are UTC.
        var utc = new ValueConverter<DateTime, DateTime>(
            time => time,
            time => DateTime.SpecifyKind(time, DateTimeKind.Utc)
        );
        foreach (var property in modelBuilder.Model.GetEntityTypes().SelectMany(entity => entity.GetProperties()))
        {
            if (property.Name is "CreatedAt" or "StartedAt" or "FinishedAt" or "SeenAt")
            {
                property.SetValueConverter(utc);
            }
        }
    }
}
