using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Npgsql;

namespace Hmm.Persistence.Schema;

internal sealed class PostgresContext(DbContextOptions<PostgresContext> options) : HmmContext(options)
{
    /// <summary>The advisory lock under which one process at a time migrates: "Hmm" in ASCII.</summary>
    private const long MigrationLock = 0x486D6D;

    public static DbContextOptions<PostgresContext> OptionsFor(NpgsqlDataSource source) =>
        new DbContextOptionsBuilder<PostgresContext>()
            .UseNpgsql(source)
            .UseSnakeCaseNamingConvention()
            .ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning))
            .Options;

    public override async Task BulkInsert(
        string table,
        string columns,
        IEnumerable<object?[]> rows,
        CancellationToken cancellation
    )
    {
        var connection = (NpgsqlConnection)Database.GetDbConnection();
        await using var copy = await connection.BeginBinaryImportAsync(
            $"COPY {table} ({columns}) FROM STDIN (FORMAT BINARY)",
            cancellation
        );
        foreach (object?[] row in rows)
        {
            await copy.WriteRowAsync(cancellation, row);
        }

        await copy.CompleteAsync(cancellation);
    }

    public override async Task Migrate(CancellationToken cancellation)
    {
        // EF Core's own lock is on its history table, which two processes would race to create.
        await Database.OpenConnectionAsync(cancellation);
        await Database.ExecuteSqlAsync($"SELECT pg_advisory_lock({MigrationLock})", cancellation);
        try
        {
            await Upgrade(cancellation);
        }
        finally
        {
            await Database.ExecuteSqlAsync($"SELECT pg_advisory_unlock({MigrationLock})", CancellationToken.None);
        }
    }

    /// <remarks>A timeout would not do: none applies to a session that waits for the rest of a COPY.</remarks>
    public override Task EndTransactionsOfSilentWorkers(TimeSpan silence, CancellationToken cancellation) =>
        Database.ExecuteSqlAsync(
            $"""
            SELECT pg_terminate_backend(pid) FROM pg_stat_activity
            WHERE datname = current_database() AND usename = current_user AND xact_start < now() - {silence}
              AND application_name IN (SELECT name FROM workers WHERE seen_at < now() - {silence})
            """,
            cancellation
        );

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);

        // Every round writes these, and the default compression is several times slower.
        modelBuilder.Entity<ResultRow>().Property(result => result.Data).UseCompressionMethod("lz4");
        modelBuilder.Entity<ChunkRow>().Property(chunk => chunk.Data).UseCompressionMethod("lz4");
        modelBuilder.Entity<ModelFileRow>().Property(file => file.Data).UseCompressionMethod("lz4");
    }

    /// <summary>For <c>dotnet ef</c>, which connects to nothing when it adds a migration.</summary>
    internal sealed class DesignTime : IDesignTimeDbContextFactory<PostgresContext>
    {
        public PostgresContext CreateDbContext(string[] args) =>
            new(OptionsFor(NpgsqlDataSource.Create("Host=localhost")));
    }
}
