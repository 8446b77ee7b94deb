using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Schema;

namespace Hmm.Formats.Parquet;

/// <summary>The columns of an object's fields, or of whole rows. A field that its shape lacks is passed over.</summary>
internal sealed class StructBuilder(string name, ValueShape shape, int level) : ColumnBuilder
{
    private readonly ColumnBuilder[] fields = [.. shape.Fields.Select(one => For(one.Key, one.Value, level))];
    private readonly byte[][] names = [.. shape.Fields.Keys.Select(Encoding.UTF8.GetBytes)];
    private readonly bool[] seen = new bool[shape.Fields.Count];

    public override Field Field => field ??= new StructField(name, Array.ConvertAll(fields, one => one.Field));

    public override IEnumerable<ILeaf> Leaves => fields.SelectMany(one => one.Leaves);

    /// <summary>The schema of a file whose rows these are.</summary>
    private ParquetSchema Schema => field ??= new ParquetSchema(fields.Select(one => one.Field));

    public void AddRow(ReadOnlySpan<byte> row)
    {
        var json = new Utf8JsonReader(row, Jsonl.JsonRow.Options);
        json.Read();
        AddValue(ref json, row, 0, 0);
    }

    /// <summary>Writes a Parquet file.</summary>
    /// <param name="groups">Adds the rows of the next row group before each item that it gives.</param>
    public async Task Write<T>(Stream output, IEnumerable<T> groups)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        var writer = await ParquetWriter.CreateAsync(Schema, output, options).ConfigureAwait(false);
        foreach (var _ in groups)
        {
            using var group = writer.CreateRowGroup();
            foreach (var leaf in Leaves)
            {
                await leaf.Drain(group).ConfigureAwait(false);
            }
        }

        await writer.DisposeAsync().ConfigureAwait(false);
    }

    public override void AddNull(int repetition, int definition) =>
        Array.ForEach(fields, one => one.AddNull(repetition, definition));

    public override void AddValue(ref Utf8JsonReader json, ReadOnlySpan<byte> row, int repetition, int definition)
    {
        Array.Clear(json.TokenType == JsonTokenType.StartObject ? seen : throw new JsonException());
        for (int next = 0; json.Read() && json.TokenType == JsonTokenType.PropertyName;)
        {
            int found = Find(ref json, next);
            json.Read();
            if (found < 0 || seen[found])
            {
                json.Skip();
                continue;
            }

            (seen[found], next) = (true, found + 1);
            fields[found].Add(ref json, row, repetition, definition);
        }

        for (int i = 0; i < fields.Length; i++)
        {
            if (!seen[i])
            {
                fields[i].AddNull(repetition, definition);
            }
        }
    }

    /// <summary>Fields mostly come in the same order, so the search starts after the last that was found.</summary>
    private int Find(ref Utf8JsonReader json, int first)
    {
        for (int i = 0; i < names.Length; i++)
        {
            if (json.ValueTextEquals(names[(first + i) % names.Length]))
            {
                return (first + i) % names.Length;
            }
        }

        return -1;
    }
}
