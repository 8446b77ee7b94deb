using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hmm.ClusterTests;

public sealed class KeyTests(SharedCluster shared) : IClassFixture<SharedCluster>
{
    private const string Full = "the-full-key";
    private const string Next = "the-next-key";
    private const string TagOnly = "the-tagging-key";

    private Cluster Cluster =>
        shared.Get(() =>
            Cluster.Embedded($"HMM_API_KEY={Full},{Next}", $"HMM_TAG_KEY={TagOnly}", "Logging__LogLevel__Default=Trace")
        );

    [Fact]
    public void Every_route_of_the_api_needs_a_key_and_only_tagging_takes_the_tagging_key()
    {
        var routes = (
            from path in JsonElement
                .Parse(Cluster.Get("/openapi/v1.json").Text())
                .GetProperty("paths")
                .EnumerateObject()
            from operation in path.Value.EnumerateObject()
            select (Method: HttpMethod.Parse(operation.Name), Template: path.Name)
        ).ToList();
        Assert.Contains((HttpMethod.Get, "/v1/workers"), routes);

        foreach (var (method, template) in routes)
        {
            string path = Regex.Replace(template, "{.*?}", "1");
            Assert.All([null, "", "wrong", Full[..^1], Full + "x"], key =>
                Call(method, path, key).Refused(HttpStatusCode.Unauthorized)
            );
            Call(method, path.ToUpperInvariant(), null).Refused(HttpStatusCode.Unauthorized);
            Call(method, path, TagOnly)
                .Refused(template == "/v1/models/{name}/tag" ? HttpStatusCode.NotFound : HttpStatusCode.Forbidden);
        }
    }

    [Fact]
    public void Each_key_does_what_it_may_and_none_is_logged()
    {
        Cluster.PushConstant("pos", "A");

        Assert.All([Full, Next, TagOnly], key =>
            Assert.Equal("A", Tagged.From(Call(HttpMethod.Post, "/v1/models/pos/tag", key)).Tags)
        );
        Assert.Contains("pos", Cluster.Hmm("models", "list", "--api-key", Next).Succeeded());
        Assert.Contains("HMM_API_KEY", Cluster.Hmm("train", "-m", "pos", Work.Train).Failed());
        Cluster.Coordinator.Says("/v1/corpora");
        Assert.All([Full, Next, TagOnly], key => Assert.DoesNotContain(key, Cluster.Coordinator.Log));
    }

    [Fact]
    public void Probes_need_no_key_and_metrics_need_either()
    {
        Assert.All(["/healthz", "/readyz"], path => Assert.Equal(HttpStatusCode.OK, Cluster.Get(path).StatusCode));
        Cluster.Get("/metrics").Refused(HttpStatusCode.Unauthorized);
        Assert.Equal(HttpStatusCode.OK, Call(HttpMethod.Get, "/metrics", TagOnly).StatusCode);
    }

    private HttpResponseMessage Call(HttpMethod method, string path, string key) =>
        Cluster.Http.Send(
            new(method, path)
            {
                Content = method == HttpMethod.Post ? JsonContent.Create(new { text = "x" }) : null,
                Headers = { Authorization = key is null ? null : new("Bearer", key) },
            }
        );
}
