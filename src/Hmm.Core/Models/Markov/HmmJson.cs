using System.Text;
using System.Text.Json;

namespace Hmm.Models.Markov;

/// <summary>An HMM's JSON with its chain read, and its emissions left to their family.</summary>
/// <param name="Parts">The members of the whole.</param>
internal sealed record HmmDocument(
    TagSet States,
    InputSchema Schema,
    TransitionMatrix Chain,
    Dictionary<string, JsonElement> Emissions,
    Dictionary<string, JsonElement> Parts
);

/// <summary>Reads a first-order HMM as JSON, which people write by hand and <c>export</c> writes for them.</summary>
internal static class HmmJson
{
    private const string Shape =
        """Write {"start": {"A": 1}, "transitions": {"A": {"A": 1}}, "emissions": {"A": {"x": 1}}}.""";

    private static readonly string[] Parts =
    [
        "start", "transitions", "stop", "emissions", "observe", "missing", "statesPerTag",
    ];

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    /// <returns>
    /// The file as UTF-8 if it starts like a JSON object, in whatever encoding a Windows editor saved it.
    /// </returns>
    public static ReadOnlyMemory<byte>? AsJson(ReadOnlyMemory<byte> bytes)
    {
        ReadOnlyMemory<byte> text = bytes.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
            [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(bytes.Span[2..])),
            [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(bytes.Span[2..])),
            _ => bytes,
        };
        return text.Span.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'/', ..] ? text : (ReadOnlyMemory<byte>?)null;
    }

    /// <param name="build">Reads the emissions, and makes the model of them.</param>
    public static Model Read(ReadOnlyMemory<byte> json, string name, Func<HmmDocument, Model> build)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Lenient);
            return build(Read(document.RootElement));
        }
        catch (JsonException error)
        {
            string line = error.LineNumber is { } number ? $":{number + 1}" : "";
            throw new HmmException($"{name}{line}: this is not valid JSON, or names something twice. {Shape}", error);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            string cause = error is FormatException ? error.Message : $"its text is not UTF-8. {Shape}";
            throw new HmmException($"{name}: {cause}", error);
        }
    }

    private static HmmDocument Read(JsonElement root)
    {
        var parts = Members(root, "the model").ToDictionary();
        if (parts.Keys.Except(Parts).FirstOrDefault() is { } unknown)
        {
            throw new FormatException($"{Quoting.Quote(unknown)} is no part of a model. {Shape}");
        }

        var start = Row(Part("start"), "start");
        var stop = parts.TryGetValue("stop", out var stops) ? Row(stops, "stop") : null;
        var transitions = Table(Part("transitions"), "transitions");
        var emissions = Members(Part("emissions"), "emissions").ToDictionary();
        string[] names =
        [
            .. emissions
                .Keys.Concat(start.Keys)
                .Concat(transitions.Keys)
                .Concat(transitions.Values.SelectMany(row => row.Keys))
                .Concat(stop?.Keys ?? Enumerable.Empty<string>())
                .Distinct(),
        ];
        if (names.Length is 0 or > TagSet.Limit)
        {
            throw new FormatException(
                $"it has {names.Length} states, and a model needs from 1 to {TagSet.Limit}. {Shape}"
            );
        }

        List<(string? From, string? To, double Probability)> moves =
        [
            .. start.Select(to => ((string?)null, (string?)to.Key, to.Value)),
            .. transitions.SelectMany(from => from.Value.Select(to => ((string?)from.Key, (string?)to.Key, to.Value))),
            .. (stop ?? []).Select(from => ((string?)from.Key, (string?)null, from.Value)),
        ];
        var tags = new TagSet(names, SpanCoding.Recognise(names, moves));
        var chain = new Matrix(tags.Count + 1, tags.Count + 1);
        moves.ForEach(move => chain[Number(move.From), Number(move.To)] = move.Probability);
        for (int from = 0; from <= tags.Count; from++)
        {
            RequireTotal(
                chain[from],
                from < tags.Count ? $"the transitions and stop of {Quoting.Quote(names[from])}" : "the start's"
            );
        }

        string? missing =
            !parts.TryGetValue("missing", out var token) ? null
            : token.ValueKind == JsonValueKind.String ? token.GetString()
            : throw new FormatException("\"missing\" is not a text. Give the token in quotation marks.");
        var schema = InputSchema.Plain with { Missing = missing };
        return new HmmDocument(tags, schema, new(chain, stop is not null), emissions, parts);

        int Number(string? state) => state is null ? tags.Count : tags.Find(state);

        JsonElement Part(string part) =>
            parts.TryGetValue(part, out var value)
                ? value
                : throw new FormatException($"it has no \"{part}\". {Shape}");
    }

    public static void RequireTotal(ReadOnlySpan<double> row, string what)
    {
        if (Distribution.Sum(row) is > 1 + 1e-6 and double total)
        {
            throw new FormatException(
                FormattableString.Invariant($"{what} probabilities sum to {total:G7}. Make them sum to 1 or less.")
            );
        }
    }

    private static Dictionary<string, Dictionary<string, double>> Table(JsonElement table, string what) =>
        Members(table, what).ToDictionary(row => row.Key, row => Row(row.Value, $"{what} of {Quoting.Quote(row.Key)}"));

    public static Dictionary<string, double> Row(JsonElement row, string what) =>
        Members(row, what)
            .ToDictionary(
                entry => entry.Key,
                entry =>
                    entry.Value.ValueKind == JsonValueKind.Number
                    && entry.Value.TryGetDouble(out double value)
                    && value is >= 0 and <= 1 + 1e-6
                        ? value
                        : throw new FormatException(
                            $"in {what}, {Quoting.Quote(entry.Key)} has no probability. Give a number from 0 to 1."
                        )
            );

    public static List<KeyValuePair<string, JsonElement>> Members(JsonElement element, string what)
    {
        List<KeyValuePair<string, JsonElement>> members =
            element.ValueKind == JsonValueKind.Object
                ?
                [
                    .. element
                        .EnumerateObject()
                        .Select(member => KeyValuePair.Create(Spelling.Compose(member.Name), member.Value)),
                ]
                : throw new FormatException($"{what} is not an object. {Shape}");
        return members.DistinctBy(member => member.Key).Count(member => member.Key.Length > 0) == members.Count
            ? members
            : throw new FormatException($"in {what}, a name is empty or comes twice. Give each a name of its own.");
    }
}
