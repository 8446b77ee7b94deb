using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Schema;
using static Hmm.Formats.Parquet.ValueShape;

namespace Hmm.Formats.Parquet;

/// <summary>Takes the JSON values of one field apart into Parquet's columns of values and levels.</summary>
internal abstract class ColumnBuilder
{
    public abstract Field Field { get; }

    /// <summary>The builders under it that hold values, in the order of the schema.</summary>
    public abstract IEnumerable<ILeaf> Leaves { get; }

    /// <summary>A column that the library can write.</summary>
    internal interface ILeaf
    {
        /// <summary>Writes what it holds, and forgets it.</summary>
        Task Drain(ParquetRowGroupWriter group);
    }

    /// <param name="repetition">How many lists lie around the field.</param>
    public static ColumnBuilder For(string name, ValueShape shape, int repetition = 0) =>
        shape.Type switch
        {
            Types.Boolean => new Leaf<bool>(new DataField<bool?>(name), (ref json) => json.GetBoolean()),
            Types.Integer => new Leaf<long>(new DataField<long?>(name), (ref json) => json.GetInt64()),
            Types.Unsigned => new Leaf<ulong>(new DataField<ulong?>(name), (ref json) => json.GetUInt64()),
            Types.Real => new Leaf<double>(new DataField<double?>(name), (ref json) => json.GetDouble()),
            Types.List => new List(name, For(ListField.ElementName, shape.Item, repetition + 1), repetition + 1),
            Types.Object when shape.Fields.Count > 0 => new StructBuilder(name, shape, repetition),
            _ => new Strings(new DataField<string>(name)),
        };

    /// <summary>Adds the value that the reader is at.</summary>
    /// <param name="row">All that the reader reads.</param>
    /// <param name="definition">The definition level of its parent.</param>
    public void Add(ref Utf8JsonReader json, ReadOnlySpan<byte> row, int repetition, int definition)
    {
        if (json.TokenType == JsonTokenType.Null)
        {
            AddNull(repetition, definition);
            return;
        }

        AddValue(ref json, row, repetition, definition + 1);
    }

    public abstract void AddNull(int repetition, int definition);

    public abstract void AddValue(ref Utf8JsonReader json, ReadOnlySpan<byte> row, int repetition, int definition);

    private delegate T Getter<T>(ref Utf8JsonReader json);

    private class Leaf<T>(DataField field, Getter<T>? get) : ColumnBuilder, ILeaf
        where T : struct
    {
        private T[] values = [];
        private int[] definitions = [];
        private int[] repetitions = [];
        private int count;
        private int levels;

        public override Field Field { get; } = field;

        public override IEnumerable<ILeaf> Leaves => [this];

        public override void AddNull(int repetition, int definition)
        {
            Buffers.Grow(ref definitions, levels + 1);
            Buffers.Grow(ref repetitions, levels + 1);
            (repetitions[levels], definitions[levels++]) = (repetition, definition);
        }

        public override void AddValue(ref Utf8JsonReader json, ReadOnlySpan<byte> row, int repetition, int definition)
        {
            AddNull(repetition, definition);
            Buffers.Grow(ref values, count + 1);
            values[count++] = Get(ref json, row);
        }

        public virtual async Task Drain(ParquetRowGroupWriter group)
        {
            var repeated = Field.MaxRepetitionLevel > 0 ? repetitions.AsMemory(0, levels) : (ReadOnlyMemory<int>?)null;
            await group
                .WriteAllPartsAsync<T>(
                    (DataField)Field,
                    values.AsMemory(0, count),
                    definitions.AsMemory(0, levels),
                    repeated,
                    default
                )
                .ConfigureAwait(false);
            count = levels = 0;
        }

        protected virtual T Get(ref Utf8JsonReader json, ReadOnlySpan<byte> row) => get!(ref json);
    }

    /// <summary>Strings as stretches of one array, and any other value as its JSON.</summary>
    private sealed class Strings(DataField field) : Leaf<ReadOnlyMemory<char>>(field, null)
    {
        private char[] characters = [];
        private int used;

        public override Task Drain(ParquetRowGroupWriter group)
        {
            used = 0;
            return base.Drain(group);
        }

        protected override ReadOnlyMemory<char> Get(ref Utf8JsonReader json, ReadOnlySpan<byte> row)
        {
            var (start, text) = ((int)json.TokenStartIndex, json.TokenType == JsonTokenType.String);
            json.Skip();
            var raw = row[start..(int)json.BytesConsumed];
            Buffers.Grow(ref characters, (long)used + raw.Length);
            var room = characters.AsSpan(used);
            int length = text ? json.CopyString(room) : Encoding.UTF8.GetChars(raw, room);
            return characters.AsMemory((used += length) - length, length);
        }
    }

    private sealed class List(string name, ColumnBuilder item, int level) : ColumnBuilder
    {
        public override Field Field { get; } = new ListField(name, item.Field);

        public override IEnumerable<ILeaf> Leaves => item.Leaves;

        public override void AddNull(int repetition, int definition) => item.AddNull(repetition, definition);

        public override void AddValue(ref Utf8JsonReader json, ReadOnlySpan<byte> row, int repetition, int definition)
        {
            bool empty = json.TokenType == JsonTokenType.StartArray ? true : throw new JsonException();
            for (; json.Read() && json.TokenType != JsonTokenType.EndArray; empty = false)
            {
                item.Add(ref json, row, empty ? repetition : level, definition + 1);
            }

            if (empty)
            {
                item.AddNull(repetition, definition);
            }
        }
    }
}
