using System.Runtime.CompilerServices;
using Hmm.Features;
using Hmm.Numerics;

namespace Hmm.Models.Linear;

/// <summary>For each spelling, what it adds to each tag's score at its own token and at those on either side.</summary>
/// <remarks>About two thirds of the templates read a single word, so their weights are summed once for each.</remarks>
internal sealed class WordScores
{
    private const int Sides = 3;
    private const int Own = 1;

    /// <summary>The rows are kept in pages, so that none is ever copied.</summary>
    private const int TypesAPage = 1024;

    private readonly LinearModel model;
    private readonly FeatureQueue queue;
    private readonly int width;
    private readonly Probe[][] bySide = new Probe[Sides][];
    private readonly List<float[]> pages = []; // [type, side, tag]
    private int count;

    public WordScores(LinearModel model)
    {
        (this.model, queue, width) = (model, new FeatureQueue(model), model.Layout.Width);
        var set = model.Set;
        List<Template> rest = [.. set.Templates];
        for (int side = 0; side < Sides; side++)
        {
            bySide[side] = set.Probes(rest.FindAll(template => set.ReadsOneWord(template, side - Own)), side - Own);
            rest.RemoveAll(template => set.ReadsOneWord(template, side - Own));
        }

        Rest = set.Probes(rest);
    }

    /// <summary>The templates that have to be looked up at each token.</summary>
    public Probe[] Rest { get; }

    public long Bytes => 4L * count * Sides * width;

    /// <summary>Works out the rows of the types that are new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CatchUp(WordTypes types)
    {
        while (count < types.Count)
        {
            if (count % TypesAPage == 0)
            {
                pages.Add(new float[TypesAPage * Sides * width]);
            }

            for (int end = Math.Min(types.Count, pages.Count * TypesAPage); count < end; count++)
            {
                for (int side = 0; side < Sides; side++)
                {
                    queue.Add(bySide[side], types.Values(count), 0, Place(count, side));
                }

                var own = Row(count, Own);
                own[model.Layout.Tags..].Fill(float.NegativeInfinity);
                foreach (var hint in types.Hints(count))
                {
                    own[hint.Tag] = hint.Strength * model.Weights[model.Layout.Hint(types.Familiarity(count))];
                }
            }

            queue.AddTo(pages[^1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(int before, int own, int after)
    {
        Cache.Fetch(in Row(before, Own - 1)[0], width);
        Cache.Fetch(in Row(own, Own)[0], width);
        Cache.Fetch(in Row(after, Own + 1)[0], width);
    }

    /// <summary>Sets a token's scores to what its word and its two neighbours give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(int before, int own, int after, Span<float> scores)
    {
        var sum = ScoreRow.Vectors(scores);
        var left = ScoreRow.Vectors(Row(before, Own - 1))[..sum.Length];
        var middle = ScoreRow.Vectors(Row(own, Own))[..sum.Length];
        var right = ScoreRow.Vectors(Row(after, Own + 1))[..sum.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = middle[i] + left[i] + right[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(int type, int side) => (((type & (TypesAPage - 1)) * Sides) + side) * width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Row(int type, int side) => new(pages[type / TypesAPage], Place(type, side), width);
}
