using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Hmm.WebTests;

public sealed class ListTests(Site site)
{
    [Fact]
    public async Task A_list_is_whole_unless_a_page_or_a_search_is_asked_for()
    {
        foreach (string name in new[] { "list_a", "list_a", "list_b", "listXc" })
        {
            await site.Push(name, "bigram");
        }

        Assert.Superset(new HashSet<string> { "list_a", "list_b", "listXc" }, (await Names("models")).ToHashSet());
        Assert.Equal(["list_a", "list_b"], await Names("models?search=LIST_"));
        Assert.Equal(["list_b"], await Names("models?search=list_&offset=1&limit=1"));
        Assert.Empty(await Names("models?search=%25"));
    }

    [Theory]
    [InlineData("corpora?limit=0", HttpStatusCode.BadRequest)]
    [InlineData("models?offset=-1", HttpStatusCode.BadRequest)]
    [InlineData("jobs?search=%00", HttpStatusCode.BadRequest)]
    [InlineData("corpora?limit=1001", HttpStatusCode.RequestEntityTooLarge)]
    public async Task A_page_that_cannot_be_is_refused(string route, HttpStatusCode status) =>
        Assert.Equal(status, (await site.Http.GetAsync($"v1/{route}")).StatusCode);

    [Fact]
    public async Task Untagged_text_is_compared_with_no_scores()
    {
        await site.Push("untagged", "bigram");
        await site.Upload("name=untagged", "untagged.txt", "She will back the plan .\nIt rains .\n");

        var found = await site.Http.GetFromJsonAsync<JsonNode>(
            "v1/models/untagged/comparison?with=untagged@1&corpus=untagged"
        );
        Assert.Equal(
            """{"sentences":2,"isWhole":true,"differing":0,"differences":[],"scores":[]}""",
            found.ToJsonString()
        );
    }

    private async Task<IEnumerable<string>> Names(string route) =>
        (await site.Http.GetFromJsonAsync<JsonArray>($"v1/{route}")).Select(model => (string)model["name"]);
}
