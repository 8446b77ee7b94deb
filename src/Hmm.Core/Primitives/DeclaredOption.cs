using System.Collections;
using System.Globalization;
using System.Reflection;

namespace Hmm.Primitives;

/// <summary>Declares a property as an option. Its flag, JSON field, range check and help follow from this.</summary>
/// <param name="value">What help calls its value, or its choices between bars; null for a switch.</param>
/// <param name="help">What it does, in a line.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string? value, string help) : Attribute
{
    // Fields, since reflection would compile a stub to call each setter, in every run.

    /// <summary>The name of one of its entries, for an option that is given an entry at a time.</summary>
    public string? Entry;

    /// <summary>The property that takes B where it is given as A..B, if it may be.</summary>
    public string? UpTo;

    /// <summary>The least that it, or each number in its list, may be.</summary>
    public double Min = double.NegativeInfinity;

    public double Max = double.PositiveInfinity;

    public string? Value => value;

    public string Help => help;
}

/// <summary>An option, as its <see cref="OptionAttribute"/> declares it.</summary>
internal sealed record DeclaredOption(PropertyInfo Property, OptionAttribute Declaration)
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConditionalWeakTable<Type, List<DeclaredOption>> Known = [];

    /// <summary>Its name in JSON and, between backticks, in messages.</summary>
    public string Name => NameOf(Property.Name);

    /// <summary>The type of a value that is given.</summary>
    public Type Type => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    private bool HasRange => double.IsFinite(Declaration.Min);

    public static List<DeclaredOption> Of(Type options) =>
        Known.GetValue(options, type => Declared(type.GetProperties(Any)));

    /// <summary>Some of them, which is quicker to find than all.</summary>
    public static List<DeclaredOption> Of(Type options, string[] properties) =>
        Declared(Array.ConvertAll(properties, name => options.GetProperty(name, Any)!));

    public static string NameOf(string property) => char.ToLowerInvariant(property[0]) + property[1..];

    /// <summary>Refuses a value that is outside its declared range.</summary>
    public static void Validate(object options) =>
        Of(options.GetType()).ForEach(option => option.Check(option.HasRange ? option.Given(options) : null));

    /// <returns>Its value, or null if that is the default or an empty list.</returns>
    public object? Given(object options) =>
        Property.GetValue(options) is var value
        && (value is ICollection { Count: 0 } || (Type == Property.PropertyType && value is 0 or false))
            ? null
            : value;

    /// <summary>Reads a text, a switch, a number, a list between commas, or one of an enum's names.</summary>
    public object Parse(string text)
    {
        object? value =
            Type == typeof(string) ? text
            : Type == typeof(bool) ? (bool.TryParse(text, out bool on) ? on : null)
            : Type == typeof(int) ? Numbers<int>(text) is [var whole] ? whole : null
            : Type == typeof(double) ? Numbers<double>(text) is [var real] ? real : null
            : Type == typeof(IReadOnlyList<string>) ? text.Split(',', StringSplitOptions.TrimEntries)
            : Type == typeof(IReadOnlyList<int>) ? Numbers<int>(text)
            : Type == typeof(IReadOnlyList<double>) ? Numbers<double>(text)
            : text is [>= 'A', ..] && !text.Contains(',') && Enum.TryParse(Type, text, true, out value) ? value
            : null;
        string expected =
            Type == typeof(int) ? "a whole number up to two billion"
            : Type == typeof(double) ? "a number"
            : Type.IsInterface ? $"numbers with commas between, as {Declaration.Value}"
            : Declaration.Value?.Replace("|", ", ", StringComparison.Ordinal) ?? "true or false";
        Check(value ?? throw new OptionException($"`{Name}` takes {expected}, not {Quoting.Quote(text)}."));
        return value;
    }

    private static List<DeclaredOption> Declared(PropertyInfo[] properties)
    {
        List<DeclaredOption> found = [];
        foreach (var property in properties)
        {
            if (property.GetCustomAttributes(typeof(OptionAttribute), inherit: false) is [OptionAttribute declaration])
            {
                found.Add(new DeclaredOption(property, declaration));
            }
        }

        return found;
    }

    private static T[]? Numbers<T>(string text)
        where T : IParsable<T> =>
        text.Split(',') is var parts && parts.All(part => T.TryParse(part, CultureInfo.InvariantCulture, out _))
            ? Array.ConvertAll(parts, part => T.Parse(part, CultureInfo.InvariantCulture))
            : null;

    private void Check(object? value)
    {
        var (min, max) = (Declaration.Min, Declaration.Max);
        var items = value is null || !HasRange ? Array.Empty<object>() : value as IEnumerable ?? new[] { value };
        foreach (object item in items)
        {
            if (!(Convert.ToDouble(item, CultureInfo.InvariantCulture) is var number && number >= min && number <= max))
            {
                FormattableString range = double.IsFinite(max)
                    ? $"from {min} to {max}"
                    : (FormattableString)$"at least {min}";
                throw new OptionException(
                    Type.IsEnum
                        ? $"`{Name}` takes {Declaration.Value}."
                        : $"`{Name}` must be {FormattableString.Invariant(range)}."
                );
            }
        }
    }
}
