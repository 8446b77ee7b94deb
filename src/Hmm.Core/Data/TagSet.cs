namespace Hmm.Data;

/// <summary>A model's tags, numbered from 0, and the span scheme that they follow.</summary>
internal sealed class TagSet : IPackable
{
    public const int Limit = 4096;

    private readonly Vocabulary vocabulary;
    private readonly int[]?[] singletons;

    public TagSet(IEnumerable<string> names, SpanScheme scheme = SpanScheme.None)
        : this(Vocabulary.Of(names), scheme) { }

    private TagSet(Vocabulary vocabulary, SpanScheme scheme)
    {
        this.vocabulary = vocabulary;
        Scheme = scheme;
        singletons = new int[vocabulary.Count][];
        string[] names = new string[vocabulary.Count];
        for (int tag = 0; tag < names.Length; tag++)
        {
            names[tag] = vocabulary.Text(tag);
        }

        Names = Array.AsReadOnly(names);
    }

    public IReadOnlyList<string> Names { get; }

    public SpanScheme Scheme { get; }

    public Vocabulary Vocabulary => vocabulary;

    public int Count => vocabulary.Count;

    public ReadOnlySpan<byte> this[int tag] => vocabulary[tag];

    /// <summary>
    /// Sorts the tags of a corpus, and finds their scheme from its steps, in which null is the boundary.
    /// </summary>
    public static TagSet Observed(IEnumerable<string> tags, IEnumerable<(string?, string?, double)> steps)
    {
        string[] names = [.. tags.Distinct().Order(StringComparer.Ordinal)];
        return new TagSet(names, SpanCoding.Recognise(names, steps));
    }

    /// <summary>Refuses a number of tags that shows that the wrong column was read.</summary>
    public static void RequireFew(Vocabulary tags, string? column)
    {
        if (tags.Count > Limit)
        {
            throw new HmmException(
                $"The tag column ({column ?? "the last"}) has at least {tags.Count} different values, such as "
                    + $"{Quoting.Some(tags.Texts())}, and a model holds at most "
                    + $"{Limit} tags. If these are not the tags, choose another `column`."
            );
        }
    }

    public static TagSet Unpack(Unpacker unpacker)
    {
        var tags = new TagSet(Vocabulary.Unpack(unpacker), (SpanScheme)unpacker.Value<byte>());
        Unpacker.Require(tags.Count is > 0 and <= Limit && tags.Scheme <= SpanScheme.Bioes, "tags");
        return tags;
    }

    public void Pack(Packer packer)
    {
        vocabulary.Pack(packer);
        packer.Value((byte)Scheme);
    }

    /// <returns>The tag's number, or -1.</returns>
    public int Find(ReadOnlySpan<byte> tag) => vocabulary.Find(Spelling.Compose(tag));

    public int Find(string tag) => vocabulary.Find(Spelling.Compose(tag));

    /// <summary>The states of each tag in turn, as <c>tag/1</c>, <c>tag/2</c>; or the tags, if each has one.</summary>
    public TagSet WithStates(int each) =>
        each == 1 ? this : new(Names.SelectMany(tag => Enumerable.Range(1, each).Select(n => $"{tag}/{n}")));

    /// <summary>Every tag, for a mask.</summary>
    public int[] All => field ??= Numbers(Count);

    /// <summary>A set of one tag, for a mask.</summary>
    public int[] Only(int tag) => singletons[tag] ??= [tag];

    /// <summary>A tag's name, or null for the boundary.</summary>
    public string? NameOrBoundary(int tag) => tag < Count ? Names[tag] : null;

    /// <summary>What to tell a user who named a tag that is not here.</summary>
    public string Lacks(string tag) =>
        $"the model has no tag {Quoting.Quote(tag)}. Its tags are {Quoting.Some(Names, 20)}.";

    /// <summary>Whether the span scheme forbids any tag to follow another.</summary>
    public bool ForbidsMoves => Scheme is not (SpanScheme.None or SpanScheme.Io);

    /// <summary>Whether the span scheme lets one tag follow another. Either may be the boundary.</summary>
    public bool MayFollow(int previous, int tag) => Roles[tag].MayFollow(Roles[previous], Scheme);

    /// <summary>Each tag as a span tag, and last the boundary. One that is no span tag counts as O.</summary>
    public SpanTag[] Roles =>
        field ??= [.. Names.Select(name => SpanTag.Parse(name) ?? SpanTag.Outside), SpanTag.Outside];

    /// <remarks>LINQ's range would have to be compiled in every run.</remarks>
    private static int[] Numbers(int count)
    {
        int[] numbers = new int[count];
        for (int i = 0; i < count; i++)
        {
            numbers[i] = i;
        }

        return numbers;
    }
}
