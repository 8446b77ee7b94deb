using System.Text.Json;

namespace Hmm.Formats.Parquet;

/// <summary>The narrowest Parquet type that holds every JSON value which has been seen in one place.</summary>
internal sealed class ValueShape
{
    /// <summary>An object with more fields than this is a dictionary, whose keys are no columns.</summary>
    private const int MaxFields = 1000;

    /// <summary>Deeper values are kept as JSON, since readers of Parquet limit a schema's depth.</summary>
    private const int MaxDepth = 16;

    private const long ExactInDouble = 1L << 53;

    private bool negative;
    private bool inexact;

    internal enum Types
    {
        Null,
        Boolean,
        Integer,
        Unsigned,
        Real,

        /// <summary>Strings, or else values of mixed types or huge integers as their JSON.</summary>
        Text,
        List,
        Object,
    }

    public Types Type { get; private set; }

    public ValueShape Item => field ??= new ValueShape();

    public OrderedDictionary<string, ValueShape> Fields { get; } = [];

    /// <summary>Widens the shape to hold a row.</summary>
    public void Add(ReadOnlySpan<byte> row)
    {
        var json = new Utf8JsonReader(row, Jsonl.JsonRow.Options);
        json.Read();
        Add(ref json);
    }

    private void Add(ref Utf8JsonReader json)
    {
        Widen(json.CurrentDepth > MaxDepth && json.TokenType != JsonTokenType.Null ? Types.Text : TypeOf(ref json));
        if (Type == Types.List && json.TokenType == JsonTokenType.StartArray)
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                Item.Add(ref json);
            }
        }
        else if (Type == Types.Object && json.TokenType == JsonTokenType.StartObject)
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndObject)
            {
                string name = json.GetString()!;
                json.Read();
                (Fields.TryGetValue(name, out var known) ? known : Fields[name] = new ValueShape()).Add(ref json);
            }

            Type = Fields.Count > MaxFields && json.CurrentDepth > 0 ? Types.Text : Type;
        }

        json.Skip();
    }

    private Types TypeOf(ref Utf8JsonReader json)
    {
        switch (json.TokenType)
        {
            case JsonTokenType.Number when json.TryGetInt64(out long integer):
                (negative, inexact) = (
                    negative || integer < 0,
                    inexact || integer is > ExactInDouble or < -ExactInDouble
                );
                return Types.Integer;
            case JsonTokenType.Number when !json.ValueSpan.ContainsAny(".eE"u8):
                inexact = true;
                return json.TryGetUInt64(out _) ? Types.Unsigned : Types.Text;
            default:
                return json.TokenType switch
                {
                    JsonTokenType.Null => Types.Null,
                    JsonTokenType.True or JsonTokenType.False => Types.Boolean,
                    JsonTokenType.Number when json.TryGetDouble(out double real) && double.IsFinite(real) => Types.Real,
                    JsonTokenType.StartArray => Types.List,
                    JsonTokenType.StartObject => Types.Object,
                    _ => Types.Text,
                };
        }
    }

    private void Widen(Types seen)
    {
        var (low, high) = seen < Type ? (seen, Type) : (Type, seen);
        bool numbers = low >= Types.Integer && high <= Types.Real;
        bool loses = (high == Types.Unsigned && negative) || (high == Types.Real && inexact);
        Type = (low == Types.Null || low == high || numbers) && !loses ? high : Types.Text;
    }
}
