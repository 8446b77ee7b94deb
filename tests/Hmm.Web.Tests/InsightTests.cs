using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace Hmm.WebTests;

public sealed class InsightTests(Site site)
{
    [Fact]
    public async Task The_transitions_are_those_of_the_model()
    {
        using var file = new StringContent(
            """
            { "start": { "A": 0.6, "B": 0.4 }, "transitions": { "A": { "A": 0.7, "B": 0.3 }, "B": { "B": 1 } },
              "emissions": { "A": { "x": 1 }, "B": { "y": 1 } } }
            """
        );
        (await site.Http.PostAsync("v1/models/textbook/versions", file)).EnsureSuccessStatusCode();

        Assert.Equal(
            """{"measure":"probability","tags":["A","B"],"omitted":0,"start":[0.6,0.4],"steps":[[0.7,0.3],[0,1]]}""",
            await site.Http.GetStringAsync("v1/models/textbook@1/transitions")
        );
    }

    [Fact]
    public async Task More_sequences_than_an_answer_may_hold_are_refused_before_they_are_found()
    {
        await site.Push("many", "crf");
        var answer = await site.Http.PostAsJsonAsync(
            "v1/models/many/tag",
            new { sentences = new[] { Enumerable.Repeat("ferry", 200) }, nbest = 100_000 }
        );

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, answer.StatusCode);
        Assert.Contains("lower nbest", await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_baseline_has_a_trellis_but_no_transitions()
    {
        await site.Push("plain", "baseline");
        var picture = await site.Http.PostAsJsonAsync(
            "v1/models/plain/explain",
            new { sentence = new { tokens = new[] { "ferry" } } }
        );

        Assert.Contains(">ferry</text>", await picture.Content.ReadAsStringAsync());
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await site.Http.GetAsync("v1/models/plain/transitions")).StatusCode
        );
    }

    [Theory]
    [InlineData("{}", 400)]
    [InlineData("""{"sentence": {}}""", 400)]
    [InlineData("""{"sentence": {"tokens": []}}""", 422)]
    [InlineData("""{"sentence": {"tokens": [null]}}""", 422)]
    [InlineData("""{"sentence": {"tokens": ["a"]}, "view": "pie"}""", 400)]
    public async Task A_sentence_that_cannot_be_drawn_is_refused(string body, int status)
    {
        await site.Push("drawn", "bigram");

        Assert.Equal(
            status,
            (int)(await site.Http.PostAsJsonAsync("v1/models/drawn/explain", JsonNode.Parse(body))).StatusCode
        );
    }
}
