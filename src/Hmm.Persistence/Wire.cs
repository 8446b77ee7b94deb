using System.Text.Json;
using System.Text.Json.Serialization;
using Hmm.Api;

namespace Hmm.Persistence;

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
        options.Converters.Add(new KindConverter());
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false));
        return options;
    }

    /// <summary>A kind of model goes by the name that the registry has for it.</summary>
    private sealed class KindConverter : JsonConverter<ModelKind>
    {
        public override ModelKind Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String
                ? ModelRegistry.KindNamed(reader.GetString())
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, ModelKind value, JsonSerializerOptions options) =>
            writer.WriteStringValue(ModelRegistry.NameOf(value));
    }
}
