using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Hmm.Formats.Parquet;

/// <summary>
/// The schema that Arrow notes in a Parquet file, for what Parquet cannot say: time zones, categories and durations.
/// Arrow ignores a note that lacks a column, so added columns are added to it too.
/// </summary>
internal static class ArrowSchemaNote
{
    public const string Key = "ARROW:schema";

    /// <param name="note">The schema as a message of Arrow's IPC format, in Base64.</param>
    /// <param name="added">The new columns, which take the place of any with the same names.</param>
    /// <param name="stale">The key of a note within it that no longer holds, if one does not.</param>
    /// <returns>Null if it has a type that the library does not know.</returns>
    public static string? Extend(string note, ValueShape added, string? stale)
    {
        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(note));
            var kept = reader.Schema.FieldsList.Where(column => !added.Fields.ContainsKey(column.Name));
            var notes = reader.Schema.Metadata?.Where(pair => pair.Key != stale);
            using var message = new MemoryStream();
            using var writer = new ArrowStreamWriter(message, new Schema([.. kept, .. FieldsOf(added)], notes), true);
            writer.WriteStart();
            return Convert.ToBase64String(message.ToArray());
        }
        catch (Exception error) when (Sources.UnpackedStream.IsDamage(error))
        {
            return null;
        }
    }

    private static List<Field> FieldsOf(ValueShape shape) =>
        [.. shape.Fields.Select(one => FieldOf(one.Key, one.Value))];

    private static Field FieldOf(string name, ValueShape shape) =>
        new(
            name,
            shape.Type switch
            {
                ValueShape.Types.Integer => Int64Type.Default,
                ValueShape.Types.Real => DoubleType.Default,
                ValueShape.Types.List => new ListType(FieldOf("element", shape.Item)),
                ValueShape.Types.Object => new StructType(FieldsOf(shape)),
                _ => StringType.Default,
            },
            nullable: true
        );
}
