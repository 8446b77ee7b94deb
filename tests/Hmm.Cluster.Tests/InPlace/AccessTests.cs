using System.Net;
using Hmm.Contracts;

namespace Hmm.ClusterTests.InPlace;

/// <summary>What a job may touch.</summary>
public sealed class AccessTests : IClassFixture<Place>
{
    private readonly Place place;
    private readonly string root;

    public AccessTests(Place place)
    {
        (this.place, root) = (place, place.NewFolder());
        Directory.CreateDirectory(place.Folder["ours-too"]);
        place.Folder.Write("ours-too/secret.txt", "the secret\n");
        File.WriteAllText($"{root}/a.txt", "the dog\n");
        Directory.CreateSymbolicLink($"{root}/folder", place.Folder["ours-too"]);
        Directory.CreateDirectory($"{root}/sub");
        File.CreateSymbolicLink($"{root}/sub/file.txt", "../../../ours-too/secret.txt");
        Directory.CreateSymbolicLink($"{root}/shop", place.Store);
    }

    [Theory]
    [InlineData("/../../ours-too/secret.txt")]
    [InlineData("/%2e%2e/%2E%2E%2fours-too/secret.txt")]
    [InlineData("/folder/secret.txt")]
    [InlineData("/folder/*")]
    [InlineData("/sub/file.txt")]
    [InlineData("/sub/")]
    [InlineData("/**")]
    [InlineData("/../store/x")]
    [InlineData("/shop/x")]
    public void Nothing_outside_the_prefix_or_in_the_store_is_read(string path) =>
        Assert.Contains("`allow`", Refusal(new("pos", $"file://{root}{path}")));

    [Theory]
    [InlineData("/../../ours-too/")]
    [InlineData("/folder/new/")]
    [InlineData("/sub/file.txt")]
    [InlineData("/../store/")]
    [InlineData("/shop/out.txt")]
    public void Nothing_there_is_written(string path)
    {
        var request = new TaggingRequest<TagOptions>("pos", $"file://{root}/a.txt");
        Assert.Contains("`allow`", Refusal(request with { Output = $"file://{root}{path}", Overwrite = true }));
        Assert.Equal(["secret.txt"], Corpora.Contents(place.Folder["ours-too"]).Keys);
    }

    [Fact]
    public void A_link_that_is_turned_outside_after_the_listing_is_refused()
    {
        using var folder = new TemporaryFolder();
        string name = Work.NewName();
        place.Cluster.Hmm("corpora", "push", name, $"file://{root}/a.txt").Succeeded();
        File.Move($"{root}/a.txt", folder["a.txt"]);
        File.CreateSymbolicLink($"{root}/a.txt", folder["a.txt"]);
        Assert.Contains("--allow", place.Cluster.Hmm("tag", "-m", "pos", $"corpus:{name}").Failed());
    }

    [Theory]
    [InlineData("s3://ours", "s3://ours/a", true)]
    [InlineData("s3://ours", "s3://ours-too/a", false)]
    [InlineData("s3://b/data", "s3://b/data/a b+%.txt", true)]
    [InlineData("s3://b/data", "s3://b/data-too/a", false)]
    [InlineData("s3://b/data/", "s3://b/data/../a", false)]
    [InlineData("s3://b/data/", "s3://b/data/%2e%2e/a", false)]
    [InlineData("s3://b/", "s3://b//store/a", false)]
    [InlineData("s3://b/", "s3://b/store-too/a", true)]
    [InlineData("s3://b/", "s3://b@127.0.0.1:9/a", false)]
    [InlineData("s3://b/", "s3://arn:aws:s3:b/a", false)]
    [InlineData("s3://b/", "file:///b/a", false)]
    public void A_prefix_holds_only_what_lies_in_it(string prefix, string address, bool isAllowed)
    {
        var access = new Storage.AllowList([Storage.Address.Parse(prefix)], Storage.Address.Parse("s3://b/store/"));
        var error = Record.Exception(() => access.Check(Storage.Address.Parse(address)));
        Assert.Equal(isAllowed, error is null);
        Assert.Contains("`allow`", error?.Message ?? "`allow`");
    }

    private string Refusal(TaggingRequest<TagOptions> request) =>
        place.Cluster.Post("/v1/jobs/tag", request).Refused(HttpStatusCode.Forbidden);
}
