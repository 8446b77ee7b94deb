using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Unicode;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Hmm.Formats.Parquet;

/// <summary>Writes a value of a Parquet column as JSON.</summary>
internal delegate void ValueWriter(Utf8JsonWriter json, ReadOnlySpan<byte> value);

/// <summary>What the values of each of Parquet's types are in JSON, after its LogicalTypes.md.</summary>
internal static class LogicalValues
{
    private const int JulianEpoch = 2_440_588;
    private const long SecondsADay = 86_400;

    /// <param name="labels">The names that integers stand for, if they stand for any.</param>
    public static ValueWriter For(SchemaNode column, string[]? labels)
    {
        var time = column.Logical(8) ?? column.Logical(7);
        int digits = time?.Part(2) is { } unit
            ? unit.Has(1)
                ? 3
                : unit.Has(2)
                    ? 6
                    : 9
            : column.Converted is 7 or 9
                ? 3
                : 6;
        string zone = time?.Flag(1) == false ? "" : "Z";
        int scale = (int)(column.Logical(5)?[1] ?? column.Element[SchemaElement.Scale]);
        bool text = column.Converted is 0 or 4 or 19 || (column.Logical(1) ?? column.Logical(4)) is not null;
        return column.Type switch
        {
            _ when column.Converted == 5 || column.Logical(5) is not null => (json, value) =>
                json.WriteRawValue(
                    Scaled(
                        column.Type >= PhysicalType.ByteArray
                            ? new BigInteger(value, isBigEndian: true)
                            : Integer(value),
                        scale
                    )
                ),
            _ when column.Converted == 6 || column.Logical(6) is not null => (json, value) =>
                json.WriteStringValue(Moment(Integer(value) * SecondsADay, 0, "yyyy-MM-dd")),
            _ when column.Converted is 7 or 8 || column.Logical(7) is not null => (json, value) =>
                json.WriteStringValue(Moment(Integer(value), digits, "HH:mm:ss")),
            _ when column.Converted is 9 or 10 || time is not null => (json, value) =>
                json.WriteStringValue(Moment(Integer(value), digits, "s") + zone),
            _ when column.Logical(14) is not null => (json, value) => json.WriteStringValue(new Guid(value, true)),
            _ when column.Logical(15) is not null => (json, value) => Real(json, (float)ReadHalfLittleEndian(value)),
            PhysicalType.Boolean => (json, value) => json.WriteBooleanValue(value[0] != 0),
            PhysicalType.Int32 or PhysicalType.Int64 when labels is not null => (json, value) =>
                json.WriteStringValue(
                    Integer(value) is >= 0 and long label && label < labels.Length ? labels[label] : null
                ),
            PhysicalType.Int32
            or PhysicalType.Int64 when column.Converted is >= 11 and <= 14 || column.Logical(10)?.Flag(2) == false => (
                json,
                value
            ) =>
                json.WriteNumberValue(
                    value.Length == 4 ? ReadUInt32LittleEndian(value) : ReadUInt64LittleEndian(value)
                ),
            PhysicalType.Int32 or PhysicalType.Int64 => (json, value) => json.WriteNumberValue(Integer(value)),
            PhysicalType.Int96 => (json, value) =>
                json.WriteStringValue(
                    Moment(
                        ((Int128)(Integer(value[8..]) - JulianEpoch) * SecondsADay * 1_000_000_000)
                            + Integer(value[..8]),
                        9,
                        "s"
                    )
                ),
            PhysicalType.Float => (json, value) => Real(json, ReadSingleLittleEndian(value)),
            PhysicalType.Double => (json, value) => Real(json, ReadDoubleLittleEndian(value)),
            _ when text => (json, value) => json.WriteStringValue(value),
            _ => Bytes,
        };
    }

    private static long Integer(ReadOnlySpan<byte> value) =>
        value.Length == 4 ? ReadInt32LittleEndian(value) : ReadInt64LittleEndian(value);

    /// <summary>Older writers do not say that bytes are text.</summary>
    private static void Bytes(Utf8JsonWriter json, ReadOnlySpan<byte> value)
    {
        if (Utf8.IsValid(value))
        {
            json.WriteStringValue(value);
            return;
        }

        json.WriteBase64StringValue(value);
    }

    /// <summary>JSON has no NaN and no infinity.</summary>
    private static void Real<T>(Utf8JsonWriter json, T number)
        where T : IFloatingPointIeee754<T>
    {
        string text = T.IsFinite(number) ? number.ToString("R", CultureInfo.InvariantCulture) : "null";
        json.WriteRawValue(text.AsSpan().ContainsAny(".En") ? text : text + ".0", skipInputValidation: true);
    }

    private static string Scaled(BigInteger unscaled, int scale)
    {
        string digits = BigInteger
            .Abs(unscaled)
            .ToString(CultureInfo.InvariantCulture)
            .PadLeft(Math.Clamp(scale, 0, 1000) + 1, '0');
        return (unscaled.Sign < 0 ? "-" : "") + (scale > 0 ? digits.Insert(digits.Length - scale, ".") : digits);
    }

    /// <summary>A time since 1970, in seconds with so many decimals. Beyond the calendar it stays a number.</summary>
    private static string Moment(Int128 time, int digits, string format)
    {
        long unit = (long)Math.Pow(10, digits);
        long part = (long)(((time % unit) + unit) % unit);
        var seconds = (time - part) / unit;
        string fraction = part == 0 ? "" : "." + part.ToString($"D{digits}", CultureInfo.InvariantCulture);
        return
            seconds >= DateTimeOffset.MinValue.ToUnixTimeSeconds()
            && seconds <= DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset
                .FromUnixTimeSeconds((long)seconds)
                .UtcDateTime.ToString(format, CultureInfo.InvariantCulture) + fraction
            : time.ToString(CultureInfo.InvariantCulture);
    }
}
