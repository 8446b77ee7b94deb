using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>For each spelling, what it adds to each tag's score at its own token and at those on either side.</summary>
/// <remarks>About two thirds of the templates read a single word, so their weights are summed once for each.</remarks>
internal sealed class WordScores
{
    private const int Sides = 3;
    private const int Boundaries = 2;

    /// <summary>The rows are kept in pages, so that none is ever copied.</summary>
    private const int TypesAPage = 1024;

    private readonly LinearModel model;
    private readonly int width;
    private readonly Template[][] bySide;
    private readonly List<float[]> pages = []; // [type, side, tag], the two boundaries first
    private int rows;

    public WordScores(LinearModel model)
    {
        (this.model, width) = (model, model.Layout.Width);
        bySide =
        [
            .. Enumerable
                .Range(-1, Sides)
                .Select(offset => model.Set.Templates.Where(t => model.Set.ReadsOneWord(t, offset)).ToArray()),
        ];
        Rest = [.. model.Set.Templates.Except(bySide.SelectMany(side => side))];
        Add([.. Enumerable.Repeat(FeatureIndex.Before, model.Set.Traits.Count)]);
        Add([.. Enumerable.Repeat(FeatureIndex.After, model.Set.Traits.Count)]);
    }

    /// <summary>The templates that have to be looked up at each token.</summary>
    public Template[] Rest { get; }

    public long Bytes => 4L * rows * Sides * width;

    /// <summary>Works out the rows of the types that are new.</summary>
    public void CatchUp(WordTypes types)
    {
        for (int type = rows - Boundaries; type < types.Count; type++)
        {
            Add(types.Values(type));
            foreach (var hint in types.Hints(type))
            {
                Row(type + Boundaries, 1)[hint.Tag] +=
                    hint.Strength * model.Weights[model.Layout.Hint(types.Familiarity(type))];
            }
        }
    }

    /// <summary>
    /// Sets a token's scores to what its word and its two neighbours give. A type of -1 is the boundary.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(int before, int own, int after, Span<float> scores)
    {
        var left = Row(before < 0 ? FeatureIndex.Before : before + Boundaries, 0);
        var middle = Row(own + Boundaries, 1);
        var right = Row(after < 0 ? FeatureIndex.After : after + Boundaries, 2);

        // One loop, so that the three rows' cache misses overlap. Rows are padded to whole vectors of this size.
        for (int i = 0; i < scores.Length; i += Vector256<float>.Count)
        {
            var sum = Vector256.Create<float>(middle[i..]) + Vector256.Create<float>(left[i..]);
            (sum + Vector256.Create<float>(right[i..])).CopyTo(scores[i..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Row(int row, int side) =>
        pages[row / TypesAPage].AsSpan(((row % TypesAPage * Sides) + side) * width, width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ReadOnlySpan<int> values)
    {
        if (rows % TypesAPage == 0)
        {
            pages.Add(new float[TypesAPage * Sides * width]);
        }

        for (int side = 0; side < Sides; side++)
        {
            foreach (var (number, _, atoms) in bySide[side])
            {
                var key = new FeatureKey(
                    number,
                    values[atoms[0].Trait],
                    atoms.Length > 1 ? values[atoms[1].Trait] : 0,
                    atoms.Length > 2 ? values[atoms[2].Trait] : 0
                );
                if (model.Index.Find(key) is >= 0 and int feature)
                {
                    model.Layout.Gather(feature, model.Weights, Row(rows, side));
                }
            }
        }

        rows++;
    }
}
