using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>For each spelling, what it adds to each tag's score at its own token and at those on either side.</summary>
/// <remarks>About two thirds of the templates read a single word, so their weights are summed once for each.</remarks>
internal sealed class WordScores
{
    private const int Sides = WindowRows.Sides;
    private const int Own = 1;

    private readonly LinearModel model;
    private readonly GatherQueue queue;
    private readonly VectorWeights? vectors;
    private readonly CompiledTemplate[][] bySide = new CompiledTemplate[Sides][];
    private int count;

    public WordScores(LinearModel model)
    {
        (this.model, queue, Rows) = (model, model.CreateQueue(), new WindowRows(model.Layout.Width));
        var set = model.Set;
        List<Template> rest = [.. set.Templates];
        for (int side = 0; side < Sides; side++)
        {
            bySide[side] = set.Compile(rest.FindAll(template => set.ReadsOneWord(template, side - Own)), side - Own);
            rest.RemoveAll(template => set.ReadsOneWord(template, side - Own));
        }

        Rest = set.Compile(rest);
        vectors = model.Vectors is { } table
            ? new VectorWeights(table, model.Layout, VectorWeights.RowsOf(set, model.Index)).From(model.Weights)
            : null;
    }

    /// <summary>The templates that have to be looked up at each token.</summary>
    public CompiledTemplate[] Rest { get; }

    /// <summary>[type, side, tag].</summary>
    public WindowRows Rows { get; }

    public long Bytes => 4L * count * Sides * model.Layout.Width;

    /// <summary>Works out the rows of the types that are new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CatchUp(WordTypes types)
    {
        while (count < types.Count)
        {
            if (count % WindowRows.EntriesAPage == 0)
            {
                Rows.Pages.Add(new float[WindowRows.EntriesAPage * Sides * model.Layout.Width]);
            }

            for (int end = Math.Min(types.Count, Rows.Pages.Count * WindowRows.EntriesAPage); count < end; count++)
            {
                for (int side = 0; side < Sides; side++)
                {
                    CompiledTemplate.Queue(bySide[side], types.Values(count), 0, queue, Rows.Place(count, side));
                }

                var own = Rows.Row(count, Own);
                own[model.Layout.Tags..].Fill(float.NegativeInfinity);
                foreach (var hint in types.Hints(count))
                {
                    own[hint.Tag] = hint.Strength * model.Weights[model.Layout.Hint(types.Familiarity(count))];
                }

                if (count >= WordTypes.Boundaries)
                {
                    var sides = Rows.Pages[^1].AsSpan(Rows.Place(count, 0), Sides * model.Layout.Width);
                    vectors?.Score(types.VectorRow(count), sides);
                }
            }

            queue.AddTo(Rows.Pages[^1]);
        }
    }
}
