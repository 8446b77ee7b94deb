using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>Where each weight of a linear model lies in its one flat vector, and in that of its gradient.</summary>
/// <remarks>
/// First come the transitions, [previous, tag] with the boundary last; then the weights of the guess and hints, which
/// all tags share; then a row for each feature. A row lists only some tags, unless it is as long as
/// <see cref="SparseLayout.Width"/>: then it has them all, with padding, and is added by vectors.
/// </remarks>
/// <param name="starts">Where each feature's row starts, then the number of weights.</param>
/// <param name="tagOf">The tag of each weight in a row.</param>
internal sealed class WeightLayout(int tags, int[] starts, int[] tagOf) : SparseLayout(tags, starts, tagOf), IPackable
{
    public int Tags { get; } = tags;

    /// <summary>The weight of a tag's being the stacked tagger's own guess.</summary>
    public int Agreement => (Tags + 1) * (Tags + 1);

    /// <summary>How many weights come before the first feature's.</summary>
    public int Shared => SharedBy(Tags);

    public static WeightLayout Unpack(Unpacker unpacker, int tags, int features)
    {
        int[] lengths = unpacker.Numbers();
        int[] listed = unpacker.Numbers();
        Unpacker.Require(lengths.Length == features, "table sizes");
        int[] starts = new int[features + 1];
        starts[0] = SharedBy(tags);
        for (int feature = 0; feature < features; feature++)
        {
            starts[feature + 1] = starts[feature] + lengths[feature];
            bool isListed = starts[feature + 1] <= starts[0] + listed.Length;
            Unpacker.Require(lengths[feature] <= Pad(tags) && isListed, "weights");
        }

        Unpacker.Require(!listed.AsSpan().ContainsAnyExceptInRange(0, Pad(tags) - 1), "weights");
        return new WeightLayout(tags, starts, [.. new int[starts[0]], .. listed]);
    }

    public void Pack(Packer packer)
    {
        packer.Numbers([.. Enumerable.Range(0, Rows).Select(feature => Place(feature).Length)]);
        packer.Numbers(Columns.AsSpan(Shared));
    }

    public int Transition(int previous, int tag) => (previous * (Tags + 1)) + tag;

    /// <summary>The weight of the stacked tagger's hints about a word that it knows this well.</summary>
    public int Hint(int familiarity) => Agreement + 1 + familiarity;

    /// <summary>The weights of a feature, as their places and their tags.</summary>
    public IEnumerable<(int Place, int Tag)> Row(int feature) =>
        Enumerable
            .Range(Place(feature).Start, Place(feature).Length)
            .Select(place => (place, Columns[place]))
            .Where(w => w.Item2 < Tags);

    private static int SharedBy(int tags) => ((tags + 1) * (tags + 1)) + 1 + WordTypes.BestKnown + 1;

    /// <summary>Lays the rows out, one after another.</summary>
    internal sealed class Builder(int tags)
    {
        private readonly List<int> tagOf = [.. new int[SharedBy(tags)]];
        private readonly List<int> starts = [SharedBy(tags)];

        /// <summary>The tags of a whole row.</summary>
        public int[] Every { get; } = [.. Enumerable.Range(0, Pad(tags))];

        /// <summary>How many the rows have so far.</summary>
        public int Weights => tagOf.Count - starts[0];

        /// <summary>Adds a feature that has weights for some tags. With many, it gets one for all.</summary>
        public void Add(ReadOnlySpan<int> row)
        {
            tagOf.AddRange(3 * row.Length > Every.Length ? Every : row);
            starts.Add(tagOf.Count);
        }

        public WeightLayout Build() => new(tags, [.. starts], [.. tagOf]);
    }
}
