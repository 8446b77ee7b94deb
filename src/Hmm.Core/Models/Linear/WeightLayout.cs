using System.Runtime.CompilerServices;
using Hmm.Corpora;
using Hmm.Features;
using Hmm.Numerics;
using Hmm.Storage;

namespace Hmm.Models.Linear;

/// <summary>Where each weight of a linear model lies in its one flat vector, and in that of its gradient.</summary>
/// <remarks>
/// First come the transitions, [previous, tag] with the boundary last; then the weights of the guide's opinion, which
/// all tags share; then a row for each feature. A row lists only some tags, unless it is as long as
/// <see cref="Width"/>: then it has them all, with padding, and is added by vectors.
/// </remarks>
/// <param name="tags">How many tags there are.</param>
/// <param name="starts">Where each feature's row starts, then the number of weights.</param>
/// <param name="tagOf">The tag of each weight in a row.</param>
internal sealed class WeightLayout(int tags, int[] starts, int[] tagOf) : IPackable
{
    private const int WidestVector = 8;

    public int Tags => tags;

    /// <summary>The length of a token's scores.</summary>
    public int Width { get; } = Pad(tags);

    public int Count => starts[^1];

    public int Features => starts.Length - 1;

    /// <summary>The weight of a tag's being the guide's own guess.</summary>
    public int Agreement => (tags + 1) * (tags + 1);

    /// <summary>How many weights come before the first feature's.</summary>
    public int Shared => SharedBy(tags);

    /// <param name="tags">How many tags there are.</param>
    /// <param name="rows">The tags that each feature has a weight for. With many, or null, it gets one for all.</param>
    public static WeightLayout For(int tags, IEnumerable<IReadOnlyCollection<int>?> rows)
    {
        List<int> tagOf = [.. new int[SharedBy(tags)]];
        List<int> starts = [tagOf.Count];
        int[] all = [.. Enumerable.Range(0, Pad(tags))];
        foreach (var row in rows)
        {
            tagOf.AddRange(row is null || 3 * row.Count > all.Length ? all : row);
            starts.Add(tagOf.Count);
        }

        return new WeightLayout(tags, [.. starts], [.. tagOf]);
    }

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
            Unpacker.Require(
                lengths[feature] <= Pad(tags) && starts[feature + 1] <= starts[0] + listed.Length,
                "weights"
            );
        }

        Unpacker.Require(!listed.AsSpan().ContainsAnyExceptInRange(0, Pad(tags) - 1), "weights");
        return new WeightLayout(tags, starts, [.. new int[starts[0]], .. listed]);
    }

    public void Pack(Packer packer)
    {
        packer.Numbers([.. starts.Zip(starts.Skip(1), (start, end) => end - start)]);
        packer.Numbers(tagOf.AsSpan(Shared));
    }

    /// <summary>Where a feature's weights are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slice Place(int feature) => Slice.Between(starts[feature], starts[feature + 1]);

    public int TagAt(int place) => tagOf[place];

    public int Step(int previous, int tag) => (previous * (tags + 1)) + tag;

    /// <summary>The weight of the guide's hints about a word that it knows this well.</summary>
    public int Hint(int familiarity) => Agreement + 1 + familiarity;

    /// <summary>The weights of a feature, as their places and their tags.</summary>
    public IEnumerable<(int Place, int Tag)> Row(int feature) =>
        Enumerable
            .Range(starts[feature], starts[feature + 1] - starts[feature])
            .Select(place => (place, tagOf[place]))
            .Where(w => w.Item2 < tags);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchPlace(int feature) => Cache.Fetch(starts, feature);

    /// <summary>Asks for a feature's weights ahead of their use.</summary>
    /// <returns>Where they are.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Slice Fetch(int feature, float[] weights)
    {
        var row = Place(feature);
        Cache.Fetch(weights, row.Start);
        Cache.Fetch(weights, row.End - 1);
        Cache.Fetch(tagOf, row.Start & -Truth.Of(row.Length < Width));
        return row;
    }

    /// <summary>scores[tag] += the row's weight for that tag. <see cref="WholeRows"/> is quicker for those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(Slice row, float[] weights, Span<float> scores)
    {
        int[] all = tagOf;
        for (int place = row.Start; place < row.End; place++)
        {
            scores[all[place]] += weights[place];
        }
    }

    /// <summary>The reverse: the gradient of the row's weight for each tag += errors[tag].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scatter(Slice row, ReadOnlySpan<float> errors, float[] gradient)
    {
        int[] all = tagOf;
        for (int place = row.Start; place < row.End; place++)
        {
            gradient[place] += errors[all[place]];
        }
    }

    private static int Pad(int tags) => (tags + WidestVector - 1) / WidestVector * WidestVector;

    private static int SharedBy(int tags) => ((tags + 1) * (tags + 1)) + 1 + WordTypes.BestKnown + 1;
}
