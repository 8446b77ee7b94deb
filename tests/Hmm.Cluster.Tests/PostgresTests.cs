using System.Text.RegularExpressions;
using Hmm.Persistence;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Hmm.ClusterTests;

/// <summary>The ways in which Postgres is reached and set up.</summary>
[Collection(Services.Collection)]
public sealed class PostgresTests
{
    [Theory]
    [InlineData("postgres://u@h/d?password=a+b", "Password=a+b")]
    [InlineData("postgres://u:a+b%40c@h/d", "Password=a+b@c")]
    [InlineData("postgresql://h/d?dbname=other&user=v", "Database=other;Username=v")]
    [InlineData("postgres://a:1,[::1],c:3/d", "Host=a:1,[::1]:5432,c:3")]
    [InlineData("postgres:///d?host=/run/pg&port=7", "Host=/run/pg;Port=7")]
    [InlineData("postgres://%2Frun%2Fpg/d", "Host=/run/pg")]
    [InlineData("postgres://[::1]:7/d", "Host=::1;Port=7")]
    [InlineData("postgres://h/d?keepalives=0&keepalives_idle=9", "TCP Keepalive=False;TCP Keepalive Time=9")]
    [InlineData("postgres://h/d?gssencmode=prefer&connect_timeout=4", "GSS Encryption Mode=Prefer;Timeout=4")]
    [InlineData("postgres://h/d?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("postgres://h/d?sslmode=require&sslrootcert=ca.pem", "SSL Mode=VerifyCA")]
    [InlineData("postgres://h/d?sslmode=require", "SSL Mode=Require;Maximum Pool Size=20")]
    [InlineData("postgres://h/d?maximum_pool_size=5", "Maximum Pool Size=5")]
    public void A_url_means_what_it_does_to_libpq(string url, string expected) =>
        Assert.Subset(PostgresAddress.Parse(url).ConnectionString.Split(';').ToHashSet(), expected.Split(';').ToHashSet());

    [Theory]
    [InlineData("keepalives_count=3", "keepalives_count")]
    [InlineData("sslmode=hunter2", "sslmode")]
    [InlineData("sslrootcert=system&sslmode=require", "sslrootcert=system")]
    public void A_parameter_that_cannot_work_is_named_without_the_password(string query, string named)
    {
        string error = Assert.Throws<OptionException>(() => PostgresAddress.Parse($"postgres://u:hunter2@h/d?{query}")).Message;
        Assert.Contains(named, error);
        Assert.DoesNotContain("hunter2", error);
    }

    [Fact]
    public async Task The_host_that_answers_and_suits_is_found()
    {
        var url = Cluster.NewDatabase();
        string rest = $"{url.Authority}{url.AbsolutePath}?keepalives=1&gssencmode=disable&target_session_attrs=";
        await Migrate($"postgres://{url.UserInfo}@127.0.0.1:{Host.FreePort()},{rest}read-write");
        await Migrate($"postgres://{url.UserInfo}@{rest}primary");
        Assert.NotNull(Database.Cause(await Record.ExceptionAsync(() => Migrate($"postgres://{url.UserInfo}@{rest}standby"))));
    }

    [Fact]
    public async Task A_certificate_from_another_authority_than_the_named_one_is_refused()
    {
        using TemporaryFolder right = new(), wrong = new();
        using var certificate = TlsFront.NewCertificate(right);
        TlsFront.NewCertificate(wrong).Dispose();
        using var front = new TlsFront(Cluster.NewDatabase(), certificate);
        await Migrate($"{front.Url}?sslmode=require&sslrootcert={right["cert.pem"]}");
        var error = await Record.ExceptionAsync(() => Migrate($"{front.Url}?sslmode=require&sslrootcert={wrong["cert.pem"]}"));
        Assert.Contains("SSL", Database.Cause(error).Message);
    }

    [Fact]
    public async Task A_database_that_cannot_hold_every_word_is_refused_at_the_start()
    {
        string name = Work.NewName();
        using var server = Cluster.Connect(Services.Shared.Postgres);
        new NpgsqlCommand($"CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0", server).ExecuteNonQuery();
        var error = await Assert.ThrowsAsync<HmmException>(() => Migrate($"{new Uri(Services.Shared.Postgres, name)}"));
        Assert.Matches("LATIN1.*UTF8", error.Message);
    }

    [Fact]
    public async Task Six_hosts_migrate_at_once_through_a_pooler_and_leave_nothing_on_its_sessions()
    {
        using var pooler = new PgBouncer(Cluster.NewDatabase());
        await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => Migrate($"{pooler.Url}"))));

        using var cluster = Cluster.On(pooler.Url, workers: 1).Started();
        cluster.AssertUndisturbed(cluster.StartEm("states"));
        Assert.Equal(0, cluster.Count("pg_locks WHERE locktype = 'advisory' AND objid = x'486D6D'::int"));
        Assert.Equal("0", cluster.Sql("SHOW idle_in_transaction_session_timeout")[0]);
    }

    [Fact]
    public async Task A_burst_of_requests_takes_no_more_connections_than_the_pool_has()
    {
        using var cluster = Cluster.Distributed(workers: 0);
        Task<HttpResponseMessage>[] requests;
        using (var holder = Cluster.Connect(cluster.Database))
        {
            new NpgsqlCommand("BEGIN; LOCK TABLE corpora", holder).ExecuteNonQuery();
            requests = [.. Enumerable.Range(0, 150).Select(_ => cluster.Http.GetAsync("/v1/corpora"))];
            Wait.Until(() => Sessions() >= PostgresAddress.UsualPoolSize);
        }

        Assert.All(await Task.WhenAll(requests), answer => answer.EnsureSuccessStatusCode());
        Assert.Equal(PostgresAddress.UsualPoolSize, Sessions());

        long Sessions() => cluster.Count("pg_stat_activity WHERE datname = current_database() AND application_name <> ''");
    }

    /// <summary>From 18 on, the image keeps its data one folder up. The old volume would not do.</summary>
    [Fact]
    public void The_compose_file_mounts_the_folder_of_its_major_version()
    {
        string compose = File.ReadAllText(Path.Join(Repository.Root, "docker-compose.yml"));
        string folder = Regex.IsMatch(compose, @"image: postgres:1[4-7]\b") ? "postgresql/data" : "postgresql";
        Assert.Matches(@"image: postgres:\d+", compose);
        Assert.Contains($"- postgres:/var/lib/{folder}\n", compose);
    }

    private static async Task Migrate(string address)
    {
        using var database = Database.Postgres(address, "tests");
        await using var db = database.Open();
        await db.Migrate(default);
        Assert.Equal(0, await db.Jobs.CountAsync());
    }
}
