namespace Hmm.Formats.Parquet;

/// <summary>A field of a Parquet schema: a column of values, or a group of fields.</summary>
internal sealed class SchemaNode
{
    private const int Required = 0, Repeats = 2, MapType = 1, MapPairs = 2, ListType = 3;

    private SchemaNode(Queue<Thrift> elements, SchemaNode? parent, ref int leaves)
    {
        Element = elements.Dequeue();
        Name = Element.Text(SchemaElement.Name);
        long repetition = parent is null ? Required : Element[SchemaElement.Repetition];
        IsRepeated = repetition == Repeats;
        Depth = parent?.Depth + 1 ?? 0;
        Definition = (parent?.Definition ?? 0) + (repetition == Required ? 0 : 1);
        Repetition = (parent?.Repetition ?? 0) + (IsRepeated ? 1 : 0);
        int first = leaves;
        long children = Depth <= Limits.Nesting ? Element[SchemaElement.NumChildren] : throw new InvalidDataException();
        for (long child = 0; child < children; child++)
        {
            Children.Add(new SchemaNode(elements, this, ref leaves));
        }

        Columns = Slice.Between(first, leaves += children > 0 || parent is null ? 0 : 1);
    }

    public Thrift Element { get; }

    public string Name { get; }

    public List<SchemaNode> Children { get; } = [];

    /// <summary>The columns under it, by their numbers in a row group.</summary>
    public Slice Columns { get; }

    public int Depth { get; }

    /// <summary>The definition level at which it is there: how many of its path's fields may be absent.</summary>
    public int Definition { get; }

    /// <summary>The repetition level of its further items: how many of its path's fields repeat.</summary>
    public int Repetition { get; }

    public bool IsRepeated { get; }

    public PhysicalType Type => (PhysicalType)Element[SchemaElement.Type];

    /// <summary>What its values mean, in the older terms, or -1.</summary>
    public long Converted => Element.Has(SchemaElement.ConvertedType) ? Element[SchemaElement.ConvertedType] : -1;

    public bool IsList => Children is [{ IsRepeated: true }] && (Converted == ListType || Logical(3) is not null);

    public bool IsMap =>
        Children is [{ IsRepeated: true, Children: [_, _] }]
        && (Converted is MapType or MapPairs || Logical(2) is not null);

    /// <summary>Itself and all under it, in the order of the schema.</summary>
    public IEnumerable<SchemaNode> All => Children.SelectMany(child => child.All).Prepend(this);

    public static SchemaNode Root(List<Thrift> elements)
    {
        int leaves = 0;
        return new SchemaNode(new Queue<Thrift>(elements), null, ref leaves);
    }

    /// <summary>The names from its own down to that of a column under it.</summary>
    public IEnumerable<string> PathTo(SchemaNode column) =>
        [Name, .. Children.Find(child => child.Columns.End > column.Columns.Start)?.PathTo(column) ?? []];

    /// <summary>Its logical type, if that is the member of the union with this number.</summary>
    public Thrift? Logical(int member) => Element.Part(SchemaElement.LogicalType)?.Part(member);
}
