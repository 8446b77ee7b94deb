using System.Net;
using System.Text.Json;

namespace Hmm.ClusterTests;

/// <summary>The tagging route's answer for one sentence.</summary>
internal sealed record Tagged(int Version, string Tags)
{
    public static Tagged From(HttpResponseMessage response)
    {
        string text = response.Text();
        Assert.True(response.IsSuccessStatusCode, text);
        var body = JsonElement.Parse(text);
        return new(
            body.GetProperty("version").GetInt32(),
            string.Join(' ', body.GetProperty("sentences")[0].GetProperty("tags").EnumerateArray())
        );
    }
}

internal static class Answers
{
    public static string Text(this HttpResponseMessage response) => response.Content.ReadAsStringAsync().Result;

    /// <returns>The reason that the problem details give, having checked their status.</returns>
    public static string Refused(this HttpResponseMessage response, HttpStatusCode status)
    {
        Assert.True(response.StatusCode == status, $"{response.StatusCode}, not {status}: {response.Text()}");
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        return JsonElement.Parse(response.Text()).GetProperty("detail").GetString();
    }
}
