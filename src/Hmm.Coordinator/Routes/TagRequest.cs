using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Hmm.Primitives;

namespace Hmm.Coordinator.Routes;

/// <summary>Sentences to tag now, with the fields of <see cref="TagOptions"/> beside them.</summary>
internal sealed class TagRequest
{
    /// <summary>Each is a list of tokens, or an object as in the <c>jsonl</c> format.</summary>
    public JsonElement[]? Sentences { get; init; }

    /// <summary>Running text, in place of sentences.</summary>
    public string? Text { get; init; }

    internal TagOptions Options { get; } = new();

    /// <summary>Gives its JSON a field for each option that <see cref="TagOptions"/> declares.</summary>
    public static void AddOptions(JsonTypeInfo type)
    {
        // An answer is no row of the user's, so its fields need no prefix.
        var options = DeclaredOption
            .Of(typeof(TagOptions))
            .Where(option => option.Property.Name != nameof(TagOptions.Prefix));
        foreach (var option in type.Type == typeof(TagRequest) ? options : [])
        {
            var field = type.CreateJsonPropertyInfo(option.Property.PropertyType, option.Name);
            field.AttributeProvider = option.Property;
            field.Get = request => option.Property.GetValue(((TagRequest)request).Options);
            field.Set = (request, value) => option.Property.SetValue(((TagRequest)request).Options, value);
            type.Properties.Add(field);
        }
    }
}
