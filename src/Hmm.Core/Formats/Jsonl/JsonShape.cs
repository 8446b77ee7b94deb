using System.Text.Json;
using Hmm.Formats.Documents;
using Hmm.Formats.Tables;

namespace Hmm.Formats.Jsonl;

/// <summary>What a field has been seen to hold.</summary>
[Flags]
internal enum Holds
{
    None = 0,
    Text = 1,
    Prose = 2,
    Number = 4,
    List = 8,

    /// <summary>A list with strings in it.</summary>
    Strings = 16,
    Numbers = 32,

    /// <summary>A list with lists or objects in it.</summary>
    Nested = 64,
    Object = 128,

    /// <summary>Character offsets with labels.</summary>
    Spans = 256,
}

/// <summary>What each row of a container stands for.</summary>
internal enum RowMeaning
{
    Unknown,
    Sentence,
    Document,
    Token,
}

/// <summary>The fields of the first rows of JSON Lines, and what the rows therefore are.</summary>
internal sealed class JsonShape
{
    private const int MaxRows = 200;

    private readonly CorpusOptions options;
    private readonly HashSet<string> innerProse = [];

    /// <param name="head">The first rows. The last may be cut short, and any may be broken.</param>
    public JsonShape(ReadOnlySpan<byte> head, CorpusOptions options)
    {
        this.options = options;
        for (var lines = new Lines(head); Rows < MaxRows && lines.MoveNext();)
        {
            Add(head.At(lines.Current));
        }
    }

    public int Rows { get; private set; }

    public OrderedDictionary<string, Holds> Fields { get; } = [];

    /// <summary>The strings within objects, as <c>data.text</c>.</summary>
    public List<string> Inner { get; } = [];

    /// <summary>The field of the words, as the user or the model names it.</summary>
    public string? NamedWords =>
        options.WordColumn is { } named ? Find(named) ?? named : Find(options.Remembered?.Word);

    /// <summary>The field with a sentence's tokens, if there is one.</summary>
    public string? Tokens =>
        NamedWords is { } named
            ? (this[named].HasFlag(Holds.List) ? named : null)
            : Array.Find(["tokens", "words"], IsTokenList)
                ?? Fields.Keys.FirstOrDefault(name =>
                    this[name].HasFlag(Holds.Strings) && IsAmong(name, [.. HeaderNames.WordNames, "sentence"])
                );

    /// <summary>The field with a document's text, if there is one.</summary>
    public string? Text =>
        options.TextColumn is { } named ? Find(named) ?? Inner.Find(inner => inner == $"data.{named}") ?? named
        : Find(options.Remembered?.Text) ?? Find("text") ?? LabelStudioText ?? AnnotatedText;

    public RowMeaning Meaning
    {
        get
        {
            bool tags = Fields.Any(one =>
                IsAmong(one.Key, HeaderNames.TagNames) && one.Value is Holds.Text or Holds.Number
            );
            bool words = Fields.Any(one =>
                one.Key != Text && IsAmong(one.Key, HeaderNames.WordNames) && IsPlain(one.Value)
            );
            bool prose = Text is { } text && (this[text].HasFlag(Holds.Prose) || Inner.Contains(text));
            bool parted =
                options.SequenceColumn is not null || Fields.Keys.Any(name => IsAmong(name, HeaderNames.SentenceNames));
            return options.TextColumn is not null || options.Format == "documents" ? RowMeaning.Document
                : Tokens is not null || options.Format == "jsonl" ? RowMeaning.Sentence
                : options.Format == "csv" || Find(NamedWords) is not null ? RowMeaning.Token
                : (words && (tags || Text is null)) || (Text is not null && !prose && tags && parted) ? RowMeaning.Token
                : Text is not null || Fields.Values.Any(holds => (holds & (Holds.Prose | Holds.Spans)) != 0)
                    ? RowMeaning.Document
                : RowMeaning.Unknown;
        }
    }

    /// <summary>Label Studio keeps a task's own fields under <c>data</c>, by any names.</summary>
    private string? LabelStudioText =>
        Inner.FindAll(inner => inner.StartsWith("data.", StringComparison.Ordinal)) switch
        {
            [var only] => only,
            var several when several.Contains("data.text") => "data.text",
            var several => several.FindAll(innerProse.Contains) is [var prose] ? prose : null,
        };

    /// <summary>Spans point into the one field that has running text, whatever it is called.</summary>
    private string? AnnotatedText =>
        Fields.Values.Any(holds => holds.HasFlag(Holds.Spans))
        && Fields.Keys.Where(name => this[name].HasFlag(Holds.Prose)).ToArray() is [var only]
            ? only
            : null;

    public Holds this[string name] => Fields.GetValueOrDefault(name);

    /// <summary>The field that goes by a name, in any case, or by a number from 1.</summary>
    public string? Find(string? name) =>
        name is null || Fields.ContainsKey(name) || Inner.Contains(name) ? name
        : HeaderNames.Find([.. Fields.Keys], Fields.Count, name) is >= 0 and int found ? Fields.GetAt(found).Key
        : null;

    private static bool IsPlain(Holds holds) => holds != Holds.None && (holds & (Holds.List | Holds.Object)) == 0;

    private static bool IsAmong(string name, string[] names) => names.Contains(HeaderNames.Key(name));

    /// <summary>Beside a text, a number under tokens is a count, and a list of numbers is a tokeniser's ids.</summary>
    private bool IsTokenList(string name) =>
        this[name] is var holds && holds.HasFlag(Holds.List) && !holds.HasFlag(Holds.Nested)
        && (holds.HasFlag(Holds.Strings) || !holds.HasFlag(Holds.Numbers) || Text is null);

    private void Add(ReadOnlySpan<byte> line)
    {
        try
        {
            var json = new Utf8JsonReader(line, isFinalBlock: false, new JsonReaderState(JsonRow.Options));
            bool isObject = line is [(byte)'{', ..] && json.Read();
            Rows += isObject ? 1 : 0;
            while (isObject && json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                string name = json.GetString()!;
                Fields.TryAdd(name, Holds.None);
                isObject = json.Read() && AddValue(name, ref json, line);
            }
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            // The reader will name the row.
        }
    }

    /// <returns>Whether the value was whole.</returns>
    private bool AddValue(string name, ref Utf8JsonReader json, ReadOnlySpan<byte> line)
    {
        var (inside, start) = (json.TokenType, (int)json.TokenStartIndex);
        var next = json;
        Fields[name] |= inside switch
        {
            JsonTokenType.String => Holds.Text
                | (json.ValueSpan.Contains((byte)' ') || json.ValueSpan.Length > 60 ? Holds.Prose : 0),
            JsonTokenType.Number => Holds.Number,
            JsonTokenType.StartObject => Holds.Object,
            JsonTokenType.StartArray => Holds.List
                | (next.Read() ? next.TokenType : default) switch
                {
                    JsonTokenType.String => Holds.Strings,
                    JsonTokenType.Number => Holds.Numbers,
                    JsonTokenType.StartArray or JsonTokenType.StartObject => Holds.Nested,
                    _ => Holds.None,
                },
            _ => Holds.None,
        };
        while (inside == JsonTokenType.StartObject && next.Read() && next.TokenType == JsonTokenType.PropertyName)
        {
            string inner = $"{name}.{next.GetString()}";
            bool isString = next.Read() && next.TokenType == JsonTokenType.String;
            if (isString && !Inner.Contains(inner))
            {
                Inner.Add(inner);
            }

            if (isString && next.ValueSpan.Contains((byte)' '))
            {
                innerProse.Add(inner);
            }

            inside = next.TrySkip() ? inside : default;
        }

        bool whole = json.TrySkip();
        if (whole && (this[name] & (Holds.Nested | Holds.Object)) != 0 && !this[name].HasFlag(Holds.Spans))
        {
            Fields[name] |= LabelledSpans.AreIn(line[start..(int)json.BytesConsumed]) ? Holds.Spans : 0;
        }

        return whole;
    }
}
