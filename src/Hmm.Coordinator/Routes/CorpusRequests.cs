using Hmm.Primitives;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.WebUtilities;

namespace Hmm.Coordinator.Routes;

/// <summary>Reads what every request that makes a corpus may have: options in its query, and a form of files.</summary>
internal static class CorpusRequests
{
    /// <summary>Sets the options that a request's query gives.</summary>
    public static CorpusOptions Reading(this HttpRequest request, CorpusOptions options)
    {
        foreach (var option in DeclaredOption.Of(typeof(CorpusOptions)))
        {
            if (request.Query[option.Name] is [{ } text])
            {
                OptionException.ThrowIf(text.Contains('\0'), $"`{option.Name}` cannot hold a zero byte.");
                option.Property.SetValue(options, option.Parse(text));
            }
        }

        return options;
    }

    public static IEnumerable<MultipartSection> Sections(this HttpRequest request)
    {
        var form = new MultipartReader(request.GetMultipartBoundary(), request.Body, bufferSize: 64 << 10);
        while (form.ReadNextSectionAsync(request.HttpContext.RequestAborted).GetAwaiter().GetResult() is { } section)
        {
            yield return section;
        }
    }
}
