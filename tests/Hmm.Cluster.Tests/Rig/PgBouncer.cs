using System.Diagnostics;

namespace Hmm.ClusterTests;

/// <summary>A pooler in transaction mode, on loopback, in front of one database.</summary>
internal sealed class PgBouncer : IDisposable
{
    private const string Program = "/usr/sbin/pgbouncer";

    private readonly TemporaryFolder folder = new();
    private readonly Process process;

    public PgBouncer(Uri database)
    {
        Assert.SkipUnless(File.Exists(Program), "Needs: sudo apt-get install pgbouncer");
        Url = new UriBuilder(database) { Port = Host.FreePort() }.Uri;
        string password = database.UserInfo.Split(':') is [_, var given] ? $"password={given}" : "";
        string settings = folder.Write(
            "pgbouncer.ini",
            $"""
            [databases]
            * = host={database.Host} port={database.Port} user=postgres {password}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Url.Port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = 4
            """
        );

        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["-u", "nobody"] : [];
        process = Process.Start(Program, ["-q", .. user, settings]);
        Wait.Until(Answers);
    }

    public Uri Url { get; }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
        folder.Dispose();
    }

    private bool Answers()
    {
        try
        {
            Cluster.Connect(Url).Dispose();
            return true;
        }
        catch (Npgsql.NpgsqlException)
        {
            return false;
        }
    }
}
