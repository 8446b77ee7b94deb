using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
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
            .AddInterceptors(IdleLimit.Instance)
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
            // Told each value's type, Npgsql does not have to look it up, which takes longer than writing it.
            await copy.StartRowAsync(cancellation);
            foreach (object? value in row)
            {
                await (
                    value switch
                    {
                        null => copy.WriteNullAsync(cancellation),
                        string text => copy.WriteAsync(text, cancellation),
                        long number => copy.WriteAsync(number, cancellation),
                        double real => copy.WriteAsync(real, cancellation),
                        _ => copy.WriteAsync(value, cancellation),
                    }
                );
            }
        }

        await copy.CompleteAsync(cancellation);
    }

    /// <remarks>It locks only within a transaction, so it works through a pooler.</remarks>
    public override async Task Migrate(CancellationToken cancellation)
    {
        string encoding = await Database
            .SqlQuery<string>($"""SELECT current_setting('server_encoding') AS "Value" """)
            .SingleAsync(cancellation);
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw new HmmException(
                $"The database's encoding is {encoding}, which cannot hold every word. "
                    + "Make one with: createdb --encoding UTF8 --template template0 NAME"
            );
        }

        if (await FirstMissingMigration(cancellation) is null)
        {
            return;
        }

        // EF Core's own lock is on its history table, which two processes would race to create.
        await using var transaction = await Database.BeginTransactionAsync(cancellation);
        await Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({MigrationLock})", cancellation);
        await Run(this.GetService<IHistoryRepository>().GetCreateIfNotExistsScript());
        if (await FirstMissingMigration(cancellation) is { } missing)
        {
            string? latest = Database.GetMigrations().TakeWhile(migration => migration != missing).LastOrDefault();
            var options = MigrationsSqlGenerationOptions.NoTransactions;
            await Run(this.GetService<IMigrator>().GenerateScript(latest, toMigration: null, options));
        }

        await transaction.CommitAsync(cancellation);

        async Task Run(string script)
        {
            await using var command = new NpgsqlCommand(script, (NpgsqlConnection)Database.GetDbConnection());
            await command.ExecuteNonQueryAsync(cancellation);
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

    /// <summary>A coordinator that froze in a transaction must not keep its locks for good.</summary>
    /// <remarks>Set on the session, the limit would pass to a pooler's other clients instead.</remarks>
    private sealed class IdleLimit : DbTransactionInterceptor
    {
        public static IdleLimit Instance { get; } = new();

        public override async ValueTask<DbTransaction> TransactionStartedAsync(
            DbConnection connection,
            TransactionEndEventData eventData,
            DbTransaction result,
            CancellationToken cancellationToken = default
        )
        {
            await using var command = connection.CreateCommand();
            command.CommandText = "SET LOCAL idle_in_transaction_session_timeout = '60s'";
            await command.ExecuteNonQueryAsync(cancellationToken);
            return result;
        }
    }

    /// <summary>For <c>dotnet ef</c>, which connects to nothing when it adds a migration.</summary>
    internal sealed class DesignTime : IDesignTimeDbContextFactory<PostgresContext>
    {
        public PostgresContext CreateDbContext(string[] args) =>
            new(OptionsFor(NpgsqlDataSource.Create("Host=localhost")));
    }
}
