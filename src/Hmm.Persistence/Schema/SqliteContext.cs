using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Hmm.Persistence.Schema;

internal sealed class SqliteContext(DbContextOptions<SqliteContext> options) : HmmContext(options)
{
    public static DbContextOptions<SqliteContext> OptionsFor(string path) =>
        new DbContextOptionsBuilder<SqliteContext>()
            .UseSqlite(new SqliteConnectionStringBuilder { DataSource = path, DefaultTimeout = 120 }.ConnectionString)
            .UseSnakeCaseNamingConvention()
            .AddInterceptors(new ShortWaits())
            .Options;

    public override async Task BulkInsert(
        string table,
        string columns,
        IEnumerable<object?[]> rows,
        CancellationToken cancellation
    )
    {
        await using var insert = ((SqliteConnection)Database.GetDbConnection()).CreateCommand();
        SqliteParameter[] values = [.. columns.Split(',').Select((_, i) => new SqliteParameter($"${i}", null))];
        insert.Parameters.AddRange(values);
        insert.CommandText =
            $"INSERT INTO {table} ({columns}) VALUES ({string.Join(',', values.Select(v => v.ParameterName))})";
        foreach (object?[] row in rows)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i].Value = row[i] ?? DBNull.Value;
            }

            await insert.ExecuteNonQueryAsync(cancellation);
        }
    }

    public override async Task Migrate(CancellationToken cancellation)
    {
        // One process owns the file, so a lock found here was left by one that was killed, and would never be lifted.
        await Database.ExecuteSqlRawAsync(
            """PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS "__EFMigrationsLock" """,
            cancellation
        );
        if (await FirstMissingMigration(cancellation) is not null)
        {
            await Database.MigrateAsync(cancellation);
        }
    }

    /// <remarks>The workers are in this process, so none can freeze while it runs.</remarks>
    public override Task EndTransactionsOfSilentWorkers(TimeSpan silence, CancellationToken cancellation) =>
        Task.CompletedTask;

    /// <summary>For <c>dotnet ef</c>.</summary>
    internal sealed class DesignTime : IDesignTimeDbContextFactory<SqliteContext>
    {
        public SqliteContext CreateDbContext(string[] args) => new(OptionsFor(":memory:"));
    }

    /// <summary>
    /// Has SQLite itself wait for its one writer, from 1 ms up. The provider would sleep for 150 ms each time.
    /// </summary>
    private sealed class ShortWaits : DbConnectionInterceptor
    {
        public override void ConnectionOpened(DbConnection connection, ConnectionEndEventData eventData) =>
            SQLitePCL.raw.sqlite3_busy_timeout(((SqliteConnection)connection).Handle, 1000);

        public override Task ConnectionOpenedAsync(
            DbConnection connection,
            ConnectionEndEventData eventData,
            CancellationToken cancellationToken = default
        )
        {
            ConnectionOpened(connection, eventData);
            return Task.CompletedTask;
        }
    }
}
