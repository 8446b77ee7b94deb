using System.Text;

namespace Hmm.Formats.Parquet;

/// <summary>
/// A struct in Thrift's compact protocol, in which Parquet describes a file and its pages. It keeps every field, also
/// those that later versions of Parquet add, so that a description can be changed and written back whole.
/// </summary>
internal sealed class Thrift
{
    private const int MaxDepth = 16;
    private const byte True = 1,
        False = 2,
        Byte = 3,
        Int32 = 5,
        Int64 = 6,
        Double = 7,
        Binary = 8,
        List = 9,
        Struct = 12;

    private readonly SortedList<int, (byte Type, object Value)> fields = [];

    /// <summary>An integer field, or 0. One that is set for the first time has 64 bits.</summary>
    public long this[int id]
    {
        get => Find(id) as long? ?? 0;
        set => fields[id] = (fields.TryGetValue(id, out var old) ? old.Type : Int64, value);
    }

    public static Thrift Read(Stream stream) => Read(new BinaryReader(stream), 0);

    public bool Has(int id) => fields.ContainsKey(id);

    public bool? Flag(int id) => Find(id) as bool?;

    public string Text(int id) => Find(id) is byte[] bytes ? Encoding.UTF8.GetString(bytes) : "";

    public Thrift? Part(int id) => Find(id) as Thrift;

    public List<Thrift> Parts(int id) => [.. (Find(id) as Items)?.Values.OfType<Thrift>() ?? []];

    public Thrift Set(int id, string text) => Set(id, Binary, Encoding.UTF8.GetBytes(text));

    public Thrift Set(int id, Thrift part) => Set(id, Struct, part);

    public Thrift Set(int id, IEnumerable<Thrift> parts) => Set(id, List, new Items(Struct, [.. parts]));

    public void Remove(params int[] ids) => Array.ForEach(ids, id => fields.Remove(id));

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        Write(new BinaryWriter(bytes), Struct, this);
        return bytes.ToArray();
    }

    private static Thrift Read(BinaryReader input, int depth)
    {
        var read = new Thrift();
        for (int id = 0; input.ReadByte() is > 0 and var header;)
        {
            byte type = (byte)(header & 15);
            id = header >> 4 == 0 ? (int)Signed(input) : id + (header >> 4);
            read.fields[id] = (type, type <= False ? type == True : Read(input, type, depth));
        }

        return read;
    }

    private static object Read(BinaryReader input, byte type, int depth)
    {
        switch (depth < MaxDepth ? type : 0)
        {
            case True or False or Byte:
                return (long)input.ReadByte();
            case > Byte and <= Int64:
                return Signed(input);
            case Double:
                return input.ReadInt64();
            case Binary:
                return input.ReadBytes(Length(input, input.Read7BitEncodedInt()));
            case List or List + 1:
                byte header = input.ReadByte();
                int count = Length(input, header >> 4 == 15 ? input.Read7BitEncodedInt() : header >> 4);
                byte item = (byte)(header & 15);
                return new Items(item, [.. Enumerable.Range(0, count).Select(_ => Read(input, item, depth + 1))]);
            case Struct:
                return Read(input, depth + 1);
            default:
                throw new InvalidDataException();
        }
    }

    private static int Length(BinaryReader input, int length) =>
        length >= 0 && length <= input.BaseStream.Length ? length : throw new InvalidDataException();

    private static long Signed(BinaryReader input) => input.Read7BitEncodedInt64() is var n ? (n >>> 1) ^ -(n & 1) : 0;

    private static void Write(BinaryWriter output, byte type, object value)
    {
        switch (value)
        {
            case long number when type <= Byte:
                output.Write((byte)number);
                break;
            case long bits when type == Double:
                output.Write(bits);
                break;
            case long number:
                output.Write7BitEncodedInt64((number << 1) ^ (number >> 63));
                break;
            case byte[] bytes:
                output.Write7BitEncodedInt(bytes.Length);
                output.Write(bytes);
                break;
            case Items items:
                output.Write((byte)((Math.Min(items.Values.Count, 15) << 4) | items.Type));
                if (items.Values.Count >= 15)
                {
                    output.Write7BitEncodedInt(items.Values.Count);
                }

                items.Values.ForEach(item => Write(output, items.Type, item));
                break;
            case Thrift part:
                part.WriteFields(output);
                break;
        }
    }

    private void WriteFields(BinaryWriter output)
    {
        int last = 0;
        foreach (var (id, (type, value)) in fields)
        {
            bool near = id - last is > 0 and <= 15;
            output.Write((byte)(near ? ((id - last) << 4) | type : type));
            if (!near)
            {
                Write(output, Int32, (long)id);
            }

            Write(output, type, value);
            last = id;
        }

        output.Write((byte)0);
    }

    private object? Find(int id) => fields.TryGetValue(id, out var field) ? field.Value : null;

    private Thrift Set(int id, byte type, object value)
    {
        fields[id] = (type, value);
        return this;
    }

    private sealed record Items(byte Type, List<object> Values);
}
