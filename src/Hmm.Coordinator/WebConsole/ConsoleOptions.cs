using Hmm.Api;
using Hmm.Formats;
using Hmm.Primitives;

namespace Hmm.Coordinator.WebConsole;

/// <summary>The library's declared options, from which the console makes the fields of its forms.</summary>
internal static class ConsoleOptions
{
    public static object All() =>
        new
        {
            Train = Of(typeof(TrainOptions)),
            Em = Of(typeof(EmOptions)),
            Vectors = Of(typeof(VectorOptions))
                .IntersectBy(VectorOptions.Used.Select(DeclaredOption.NameOf), one => one.Name),
            Tag = Of(typeof(TagOptions)),
            Corpus = Of(typeof(CorpusOptions)),
            Formats = CorpusFormat.Names,
        };

    /// <remarks>Threads are the workers' own affair.</remarks>
    private static IEnumerable<Field> Of(Type options) =>
        DeclaredOption
            .Of(options)
            .Where(option => option.Property.Name != nameof(TrainingOptions.Threads))
            .Select(ToField);

    private static Field ToField(DeclaredOption option)
    {
        var (type, declared) = (option.Type, option.Declaration);
        string[]? choices =
            declared.Value?.Contains('|') == true ? declared.Value.Split('|')
            : type == typeof(ModelKind) ? [.. ModelRegistry.Kinds.Select(kind => kind.Name)]
            : option.Property.Name == nameof(CorpusOptions.Format) ? [.. CorpusFormat.Names]
            : null;
        string shape =
            choices is not null ? "choice"
            : type == typeof(Tagger) ? "model"
            : type == typeof(Corpus) ? "corpus"
            : type == typeof(bool) ? "switch"
            : type == typeof(int) || type == typeof(double) ? "number"
            : type == typeof(string) ? "text"
            : declared.Value?.Contains("FILE", StringComparison.Ordinal) == true ? "json"
            : type == typeof(IReadOnlyList<string>) ? "texts"
            : "numbers";
        return new Field(option.Name, shape, declared.Help, choices);
    }

    private sealed record Field(string Name, string Shape, string Help, string[]? Choices);
}
