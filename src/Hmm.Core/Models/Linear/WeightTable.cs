using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>The weights of a <see cref="LinearModel"/> by the names of their features and tags.</summary>
internal static class WeightTable
{
    public static IEnumerable<WeightRow> Of(LinearModel model)
    {
        var (layout, each) = (model.Layout, model.StatesPerTag);
        var all = Enumerable.Range(0, layout.Tags);
        var moves =
            from previous in all.Append(layout.Tags)
            let name = previous < layout.Tags
                ? model.Tags.Names[previous / each] + Mark(previous, " ⟨ended⟩")
                : "⟨start⟩"
            from state in all
            select Row($"previous={name}", state, layout.Transition(previous, state));
        var shared = all.SelectMany(state =>
            Enumerable
                .Range(0, WordTypes.BestKnown + 1)
                .Select(level => Row($"⟨hint {level}⟩", state, layout.Hint(level)))
                .Append(Row("⟨guessed⟩", state, layout.Agreement))
                .Append(Row("next=⟨end⟩", state, layout.Transition(state, layout.Tags)))
        );
        var features =
            from feature in Enumerable.Range(0, layout.Rows)
            let name = model.Set.Name(model.Index.Keys[feature], model.Index.Values)
            from weight in layout.Row(feature)
            select Row(name, weight.Tag, weight.Place);
        return moves.Concat(shared).Concat(features).Where(row => row.Weight != 0);

        string Mark(int state, string mark) => state % each > 0 ? mark : "";

        WeightRow Row(string feature, int state, int place) =>
            new(feature + Mark(state, " ⟨ending⟩"), model.Tags.Names[state / each], model.Weights[place]);
    }
}
