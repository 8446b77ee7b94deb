using System.Text.Json;
using System.Text.Json.Serialization;

namespace Hmm.Contracts;

/// <summary>How bodies, and the options that a job stores, are written as JSON.</summary>
internal static class Wire
{
    /// <summary>The header that makes a submission safe to repeat.</summary>
    public const string IdempotencyKey = "Idempotency-Key";

    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
        return options;
    }
}
