using Hmm.Hosting;
using Hmm.Persistence;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Hmm.Coordinator;

/// <summary>Has the web server apply those <see cref="Limits"/> that it can, before a route is reached.</summary>
internal static class Throttling
{
    private const string Uploads = "uploads";
    private const string Tagging = "tagging";

    public static Limits AddLimits(this WebApplicationBuilder builder)
    {
        var limits = ClusterSettings.Read(() => builder.Configuration.GetSection("Hmm:Limits").Get<Limits>())
            ?? new Limits();
        OptionException.ThrowIf(
            limits
                is not
                {
                    RequestBytes: > 0,
                    AnswerBytes: > 0,
                    UploadBytes: > 0,
                    UnpackedBytes: > 0,
                    ModelBytes: > 0,
                    Depth: > 0,
                    PageSize: > 0,
                    Shards: > 0,
                    Jobs: > 0,
                    Uploads: > 0,
                    TagRequests: > 0,
                    WaitingTagRequests: >= 0
                },
            "Each of Hmm__Limits must be at least 1, but for WaitingTagRequests, which may be 0."
        );
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = limits.RequestBytes);
        builder
            .Services.AddSingleton(limits)
            .ConfigureHttpJsonOptions(json => json.SerializerOptions.MaxDepth = limits.Depth)
            .AddRateLimiter(limiter =>
                limiter
                    .AddConcurrencyLimiter(Uploads, most => most.PermitLimit = limits.Uploads)
                    .AddConcurrencyLimiter(Tagging, most =>
                        (most.PermitLimit, most.QueueLimit) = (limits.TagRequests, limits.WaitingTagRequests)
                    )
                    .OnRejected = (_, _) =>
                    throw new BusyException(
                        "The server has as many such requests as it takes at once. Try again shortly."
                    )
            );
        return limits;
    }

    public static TRoute AsUpload<TRoute>(this TRoute route, long maxBytes)
        where TRoute : IEndpointConventionBuilder =>
        route.RequireRateLimiting(Uploads).WithMetadata(new RequestSizeLimitAttribute(maxBytes));

    public static TRoute AsTagging<TRoute>(this TRoute route)
        where TRoute : IEndpointConventionBuilder => route.RequireRateLimiting(Tagging);
}
