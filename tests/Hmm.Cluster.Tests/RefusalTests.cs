using System.IO.Compression;
using System.Net;
using System.Text;
using Hmm.Contracts;

namespace Hmm.ClusterTests;

/// <summary>What a server with no key, and with small limits, refuses.</summary>
public sealed class RefusalTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private Cluster Cluster =>
        shared.Get(() =>
            Cluster.Embedded(
                "Hmm__Limits__RequestBytes=1000",
                "Hmm__Limits__AnswerBytes=500",
                "Hmm__Limits__UploadBytes=200000",
                "Hmm__Limits__UnpackedBytes=300000",
                "Hmm__Limits__ModelBytes=2000",
                "Hmm__Limits__Shards=100",
                "Hmm__Limits__Jobs=1",
                "Hmm__Limits__Uploads=1",
                "Hmm__Limits__TagRequests=1",
                "Hmm__Limits__WaitingTagRequests=0"
            )
        );

    [Theory]
    [InlineData("Host", "tagger.test")]
    [InlineData("Host", "localhost.tagger.test")]
    [InlineData("Origin", "http://pages.test")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    public void Other_hosts_names_and_other_sites_pages_are_refused(string header, string value) =>
        Cluster
            .Http.Send(new(HttpMethod.Get, "/v1/jobs") { Headers = { { header, value } } })
            .Refused(HttpStatusCode.Forbidden);

    [Fact]
    public void The_servers_own_page_is_answered() =>
        Assert.Equal(
            HttpStatusCode.OK,
            Cluster
                .Http.Send(
                    new(HttpMethod.Get, "/v1/jobs")
                    {
                        Headers = { { "Origin", Cluster.Url }, { "Sec-Fetch-Site", "same-origin" } },
                    }
                )
                .StatusCode
        );

    [Theory]
    [InlineData("http://0.0.0.0:5080")]
    [InlineData("http://*:5080")]
    [InlineData("http://[::]:5080")]
    [InlineData("http://127.0.0.1:5080;http://tagger.test:5080")]
    public void With_no_key_a_host_is_not_built_for_an_address_beyond_loopback(string urls)
    {
        // Nothing is started, so even a broken rule would open no port.
        Assert.Contains(
            "openssl rand",
            Assert
                .Throws<OptionException>(() =>
                    Hosting.WebHosting.CreateBuilder([$"--urls={urls}", "--HMM_API_KEY=", "--HMM_TAG_KEY="])
                )
                .Message
        );
        Assert.Throws<OptionException>(() =>
            Hosting.WebHosting.CreateBuilder([
                $"--Kestrel:Endpoints:Own:Url={urls.Split(';')[^1]}",
                "--HMM_API_KEY=",
                "--HMM_TAG_KEY=",
            ])
        );
        Assert.Equal(
            urls,
            Hosting.WebHosting.CreateBuilder([$"--urls={urls}", "--HMM_API_KEY=key"]).Configuration["urls"]
        );
    }

    [Fact]
    public void A_body_or_a_page_that_is_too_large_or_too_deep_is_told_the_limit()
    {
        const HttpStatusCode TooLarge = HttpStatusCode.RequestEntityTooLarge;
        string deep = $"{{\"sentences\": {new string('[', 40)}{new string(']', 40)}}}";

        Assert.Contains(
            "1000 bytes",
            Cluster.Post("/v1/models/pos/tag", new { text = new string('x', 1000) }).Refused(TooLarge)
        );
        Assert.Contains(
            "2000 bytes",
            Cluster.Post("/v1/models/pos/versions", new ByteArrayContent(new byte[2001])).Refused(TooLarge)
        );
        Assert.Contains(
            "32 levels",
            Cluster
                .Post("/v1/models/pos/tag", new StringContent(deep, Encoding.UTF8, "application/json"))
                .Refused(TooLarge)
        );
        Assert.Contains("at most 1000", Cluster.Get("/v1/jobs?limit=1001").Refused(TooLarge));
        Assert.Contains(
            "100 shards",
            Cluster
                .Post(
                    "/v1/jobs/train",
                    new
                    {
                        model = "pos",
                        corpus = Cluster.Upload(Work.Dev),
                        options = new { shardSize = 1 },
                    }
                )
                .Refused(TooLarge)
        );
    }

    [Fact]
    public void An_answer_that_grows_too_large_is_told_the_limit()
    {
        const string Model = """{"start": {"a": 1}, "transitions": {"a": {"a": 1}}, "emissions": {"a": {"x": 1}}}""";
        Cluster.Post("/v1/models/tiny/versions", new StringContent(Model)).EnsureSuccessStatusCode();

        Assert.Equal(HttpStatusCode.OK, Tag(sentences: 2).StatusCode);
        Assert.Contains("500 bytes", Tag(sentences: 20).Refused(HttpStatusCode.RequestEntityTooLarge));

        HttpResponseMessage Tag(int sentences) =>
            Cluster.Post("/v1/models/tiny/tag", new { sentences = Enumerable.Repeat<string[]>(["x"], sentences) });
    }

    [Fact]
    public void An_upload_that_is_too_large_as_sent_or_unpacked_is_told_the_limit_and_leaves_nothing()
    {
        string text = string.Concat(Enumerable.Repeat("the/DT dog/NN\n", 2_000_000));
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.SmallestSize))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        Assert.Contains(
            "300000 bytes",
            Cluster
                .Post("/v1/corpora", new ByteArrayContent(packed.ToArray()))
                .Refused(HttpStatusCode.RequestEntityTooLarge)
        );
        Assert.Contains(
            "200000 bytes",
            Cluster
                .Post("/v1/corpora", new StringContent(text[..200_004]))
                .Refused(HttpStatusCode.RequestEntityTooLarge)
        );
        Assert.Contains(
            "Hmm__Limits",
            Cluster.Hmm("corpora", "push", "large", Cluster.Folder.Write("large.txt", text)).Failed()
        );
        Assert.Equal(0, Cluster.Count("corpora WHERE hash IS NULL"));
    }

    [Theory]
    [InlineData("/v1/models/pos/tag")]
    [InlineData("/v1/models/pos/versions")]
    [InlineData("/v1/corpora")]
    public void A_request_beyond_those_taken_at_once_is_told_to_try_again(string path)
    {
        // The open request must be first for the one place, and may lose it to the other now and then.
        var refused = Wait.For(() =>
        {
            using var open = new OpenUpload(Cluster, path, "application/json", length: 900);
            Thread.Sleep(100);
            return Cluster.Post(path, new { }) is { StatusCode: HttpStatusCode.TooManyRequests } answer ? answer : null;
        });

        Assert.Contains("Try again", refused.Refused(HttpStatusCode.TooManyRequests));
        Assert.NotNull(refused.Headers.RetryAfter);
        Wait.Until(() => Cluster.Post(path, new { }).StatusCode != HttpStatusCode.TooManyRequests);
    }

    [Fact]
    public void A_job_beyond_the_limit_is_refused_until_another_ends()
    {
        string corpus = Cluster.Upload(Work.Dev);
        long endless = Cluster.StartEm("states", corpus, Work.Em with { Iterations = 1_000_000, Plain = true });

        Assert.Contains(
            "limit of 1 unfinished",
            Cluster.Post("/v1/jobs/train", new { model = "pos", corpus }).Refused(HttpStatusCode.TooManyRequests)
        );
        Cluster.Client.Post<JobInfo>($"jobs/{endless}/cancel");
        Assert.NotEmpty(Cluster.Result(Cluster.Client.Post<JobInfo>("jobs/train", new { model = "pos", corpus }).Id));
    }

    [Theory]
    [InlineData("two words")]
    [InlineData("../up")]
    [InlineData("line\r\nbreak")]
    [InlineData("it's")]
    [InlineData("nul\0")]
    public void A_name_that_would_not_be_safe_in_a_path_or_a_header_is_refused(string name)
    {
        string reason = Cluster
            .Post("/v1/jobs/train", new { model = name, corpus = "any" })
            .Refused(HttpStatusCode.BadRequest);

        Assert.Contains("cannot be a name", reason);
        Assert.DoesNotContain(reason, char.IsControl);
    }

    [Fact]
    public void A_host_that_cannot_start_and_a_server_that_is_down_are_explained()
    {
        string unused = $"127.0.0.1:{Host.FreePort()}";
        using var folder = new TemporaryFolder();

        Assert.Contains("cannot listen", Tool.Run("serve", "--data", folder.Root, "--urls", Cluster.Url).Failed());
        Assert.Contains(
            "another server",
            Tool.Run("serve", "--data", Cluster.Folder["data"], "--urls", $"http://{unused}").Failed()
        );
        Assert.Contains("--urls takes", Tool.Run("serve", "--data", folder.Root, "--urls", "nowhere").Failed(2));
        Assert.Contains(
            "database cannot be used",
            Tool.Run("worker", "--database", $"postgres://hmm@{unused}/hmm", "--broker", $"amqp://{unused}").Failed()
        );
        Assert.Contains(
            "does not answer",
            Tool.Run("train", "-m", "pos", Work.Dev, "--server", $"http://{unused}").Failed()
        );
    }
}
