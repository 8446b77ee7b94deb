using System.Data.Common;
using Hmm.Persistence.Schema;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Hmm.Persistence;

/// <summary>The cluster's one truth, on Postgres or on SQLite. It hands out a context for each piece of work.</summary>
internal sealed class Database(Func<HmmContext> open, IDisposable resources) : IDisposable
{
    /// <param name="address">A <c>postgres://</c> URL or an Npgsql connection string.</param>
    /// <param name="process">What Postgres is to call this process's sessions.</param>
    public static Database Postgres(string address, string process)
    {
        var settings = PostgresAddress.Parse(address);
        (settings.ApplicationName, settings.NoResetOnClose) = (process, true);
        var source = new NpgsqlDataSourceBuilder(settings.ConnectionString).Build();
        var options = PostgresContext.OptionsFor(source);
        return new Database(() => new PostgresContext(options), source);
    }

    /// <summary>Opens the embedded cluster's database, which one process at a time may own.</summary>
    public static Database Sqlite(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            var owner = new FileStream(
                Path.Join(folder, "hmm.lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
            var options = SqliteContext.OptionsFor(Path.Join(Path.GetFullPath(folder), "hmm.db"));
            return new Database(() => new SqliteContext(options), owner);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HmmException(
                $"{folder}: another server is using this folder, or it cannot be written. Choose another --data.",
                error
            );
        }
    }

    /// <summary>The database's own error, if that is what lies behind this one.</summary>
    public static DbException? Cause(Exception? error) =>
        error is null or DbException ? error as DbException : Cause(error.InnerException);

    public HmmContext Open() => open();

    public void Dispose()
    {
        using (var context = Open())
        {
            if (context.Database.GetDbConnection() is SqliteConnection file)
            {
                SqliteConnection.ClearPool(file);
            }
        }

        resources.Dispose();
    }
}
