using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using Hmm.Api;
using Hmm.Contracts;
using Hmm.Coordinator.Routes;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Hmm.Coordinator.Description;

/// <summary>Says what the generator cannot tell from a type.</summary>
internal static partial class Schemas
{
    public static Task Complete(OpenApiSchema schema, OpenApiSchemaTransformerContext context)
    {
        var type = context.JsonTypeInfo.Type;
        if ((Nullable.GetUnderlyingType(type) ?? type).IsEnum)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = (Nullable.GetUnderlyingType(type) ?? type) == typeof(ModelKind)
                ? [.. ModelRegistry.Kinds.Select(kind => kind.Name)]
                : [.. (schema.Enum ?? []).Where(name => name is not null)];
        }

        // A null is never written, so a field that may be null may be missing.
        foreach (var property in context.JsonTypeInfo.Properties.Where(property => property.IsGetNullable))
        {
            schema.Required?.Remove(property.Name);
        }

        // The server refuses a field that it does not know. A client must not, as answers may gain fields.
        schema.AdditionalPropertiesAllowed |= !RequestName().IsMatch(type.Name);
        if (schema.Description is { } text)
        {
            schema.Description = MemberLink()
                .Replace(text, link => $"`{JsonNamingPolicy.CamelCase.ConvertName(link.Groups[1].Value)}`");
        }

        // A generated client sends every field, so it must know the one whose default is not zero.
        if (context.JsonPropertyInfo?.AttributeProvider is PropertyInfo { Name: nameof(TrainingRequest<>.Publish) })
        {
            schema.Default = true;
        }

        if (context.JsonPropertyInfo?.DeclaringType == typeof(TagRequest) && type == typeof(JsonElement[]))
        {
            schema.Items = EitherSentence();
        }

        return Task.CompletedTask;
    }

    [GeneratedRegex("Request|Options")]
    private static partial Regex RequestName();

    /// <summary>How the generator spells a comment's link to a property: its type, its owner and its name.</summary>
    [GeneratedRegex(@"\w+(?:&lt;[\w&;, ]+&gt;)?\?? [A-Z][\w&;]+\.([A-Z]\w+)")]
    private static partial Regex MemberLink();

    private static OpenApiSchema EitherSentence()
    {
        var words = ListOf(new OpenApiSchema { Type = JsonSchemaType.String });
        var whole = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Required = new HashSet<string> { "tokens" },
            Properties = new Dictionary<string, IOpenApiSchema>
            {
                ["tokens"] = words,
                ["tags"] = ListOf(new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Null }),
                ["features"] = ListOf(words),
            },
        };
        return new OpenApiSchema { OneOf = [words, whole] };

        static OpenApiSchema ListOf(OpenApiSchema item) => new() { Type = JsonSchemaType.Array, Items = item };
    }
}
