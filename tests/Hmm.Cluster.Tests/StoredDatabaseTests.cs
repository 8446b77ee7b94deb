using System.IO.Compression;
using System.Text;
using Npgsql;

namespace Hmm.ClusterTests;

/// <summary>Users keep their databases, so those that an earlier build wrote must go on working.</summary>
[Collection(Services.Collection)]
public sealed class StoredDatabaseTests
{
    [Fact]
    public void A_stored_sqlite_database_still_opens_and_tags_the_same()
    {
        using var data = new TemporaryFolder();
        File.WriteAllBytes(data["hmm.db"], Unpacked("sqlite.db.gz"));
        string url = $"http://127.0.0.1:{Host.FreePort()}";
        using var host = new Host(["serve", "--urls", url, "--data", data.Root]).Started();

        Check(url);
    }

    [Fact]
    public void A_stored_postgres_database_still_opens_and_tags_the_same()
    {
        var database = Cluster.NewDatabase();
        using (var connection = Cluster.Connect(database))
        {
            new NpgsqlCommand(Encoding.UTF8.GetString(Unpacked("postgres.sql.gz")), connection).ExecuteNonQuery();
        }

        using var cluster = Cluster.On(database, workers: 1).Started();

        Check(cluster.Url);
    }

    /// <summary>Reads an old job's output, and runs a new job with an old corpus and an old model.</summary>
    private static void Check(string url)
    {
        string expected = File.ReadAllText(Stored("trigram.txt"));
        Assert.Equal(expected, Tool.Run("jobs", "result", "2", "--server", url).Succeeded());
        Assert.Equal(expected, Tool.Run("tag", "-m", "pos", "corpus:sentences", "--server", url).Succeeded());
    }

    private static string Stored(string name) => Path.Join(Repository.Root, "tests", "Stored", name);

    private static byte[] Unpacked(string name)
    {
        using var packed = new GZipStream(File.OpenRead(Stored(name)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        packed.CopyTo(bytes);
        return bytes.ToArray();
    }
}
