using System.Text.Json;
using Hmm.Primitives;

namespace Hmm.Persistence.InPlace;

/// <summary>How a corpus in place is to be read: the declared options that were given, as JSON.</summary>
internal static class ReadingOptions
{
    public static string ToJson(CorpusOptions options) =>
        JsonSerializer.Serialize(
            DeclaredOption
                .Of(typeof(CorpusOptions))
                .Where(option => option.Given(options) is not null)
                .ToDictionary(option => option.Name, option => option.Given(options)!.ToString())
        );

    /// <param name="json">What <see cref="ToJson"/> gave.</param>
    /// <param name="column">The tag's column, if a job names it.</param>
    public static CorpusOptions From(string json, string? column)
    {
        var options = new CorpusOptions();
        foreach (var (name, text) in JsonSerializer.Deserialize<Dictionary<string, string>>(json)!)
        {
            var option = DeclaredOption.Of(typeof(CorpusOptions)).Single(declared => declared.Name == name);
            option.Property.SetValue(options, option.Parse(text));
        }

        return options with { Column = column ?? options.Column };
    }
}
