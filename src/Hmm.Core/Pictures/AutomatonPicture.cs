using System.Numerics;
using Hmm.Models.Markov;

namespace Hmm.Pictures;

/// <summary>
/// An HMM's states on a ring, with the steps between them and what each emits. The sentence's path is marked.
/// </summary>
internal sealed class AutomatonPicture
{
    private const int Start = -1;
    private const int MaxStates = 6;
    private const int EmissionsShown = 3;

    /// <summary>In a picture of part of a model, steps off the path are drawn only from this probability up.</summary>
    private const double MinStep = 0.15;

    private readonly Drawing drawing = new();
    private readonly HiddenMarkovModel model;
    private readonly Explanation found;
    private readonly List<int> ring;
    private readonly Dictionary<int, List<(string Word, string Probability)>> emissions;
    private readonly float nodeRadius;
    private readonly float ringRadius;
    private readonly float listWidth;
    private readonly Vector2 centre;

    public AutomatonPicture(Explanation found, HiddenMarkovModel model)
    {
        (this.found, this.model) = (found, model);
        int[] states = found.Tags(MaxStates);
        ring = [Start, .. found.Path.Union(states), .. model.HasStop ? [Stop] : Array.Empty<int>()];
        emissions = states.ToDictionary(state => state, Emissions);
        nodeRadius = Math.Max(26, (ring.Max(state => Drawing.Width(Name(state))) / 2) + 8);
        ringRadius = Math.Max(130, ring.Count * (nodeRadius + 62) / MathF.PI);
        listWidth =
            76
            + emissions
                .Values.SelectMany(list => list)
                .Select(entry => Drawing.Width(entry.Word, 12))
                .DefaultIfEmpty()
                .Max();
        float reach = Drawing.Margin + ringRadius + nodeRadius + 64;
        centre = new Vector2(reach + listWidth, reach + (16 * EmissionsShown));
    }

    private int Stop => model.Tags.Count;

    public string Draw()
    {
        int[] walk = [Start, .. found.Path, Stop];
        var taken = walk.Zip(walk.Skip(1)).ToHashSet();
        bool whole = emissions.Count == model.Tags.Count && emissions.Count <= 4;
        var steps = (
            from source in ring.Where(state => state != Stop)
            let row = model.Chain.After(source == Start ? Stop : source)
            from target in ring.Where(state => state != Start)
            let marked = taken.Contains((source, target))
            where marked || row[target] >= (whole ? double.Epsilon : MinStep)
            orderby marked
            select (Probability: row[target], Marked: marked, Middle: DrawStep(source, target, marked))
        ).ToList();
        steps.ForEach(step =>
            drawing.Figure(
                step.Middle,
                Explanation.Probability(Math.Log(step.Probability)),
                step.Marked ? Drawing.Accent : Drawing.Muted
            )
        );
        ring.ForEach(DrawState);
        string least = Explanation.Probability(Math.Log(MinStep));
        return drawing.Finish(
            (2 * centre) - new Vector2(Drawing.Margin),
            "Automaton",
            "Arrows are P(next | state), in blue along the sentence's best path. "
                + "Beside each state is its likeliest output.",
            whole ? "" : $"{found.Omitted(emissions.Count)} Other steps below {least} are left out.".Trim(),
            model.Chain.SecondOrder
                ? "This is a trigram model, drawn by the bigram probabilities that it backs off to."
                : ""
        );
    }

    private string Name(int state) => state == Start ? "start" : model.Tags.NameOrBoundary(state) ?? "stop";

    private Vector2 Outward(int state)
    {
        var (sine, cosine) = MathF.SinCos(MathF.PI * (1 + (2f * ring.IndexOf(state) / ring.Count)));
        return new Vector2(cosine, sine);
    }

    private Vector2 At(int state) => centre + (ringRadius * Outward(state));

    /// <summary>The sentence's own words in this state first, and then the state's likeliest.</summary>
    private List<(string Word, string Probability)> Emissions(int state)
    {
        var own = found.Words.Where((_, i) => found.Path[i] == state).Select(model.Words.Find).ToHashSet();
        return
        [
            .. model
                .Emissions.Of(state)
                .OrderByDescending(e => (own.Contains(e.Word), e.Probability))
                .Take(EmissionsShown)
                .Select(e => (ClassEntry.Show(model.Words[e.Word]), Explanation.Probability(Math.Log(e.Probability)))),
        ];
    }

    /// <returns>Where its probability goes.</returns>
    private Vector2 DrawStep(int source, int target, bool marked)
    {
        var (colour, width) = marked ? (Drawing.Accent, 2.2f) : (Drawing.Faint, 1.2f);
        var (from, to) = (At(source), At(target));
        var along = source == target ? Outward(source) : Vector2.Normalize(to - from);
        var aside = new Vector2(along.Y, -along.X);

        // A step bends to its own left, so that the two between a pair of states lie apart.
        var (leaving, arriving) =
            source == target
                ? (from + (along * (nodeRadius + 44)) + (aside * 34), from + (along * (nodeRadius + 44)) - (aside * 34))
                : (Vector2.Lerp(from, to, 0.33f) + (aside * 26), Vector2.Lerp(from, to, 0.67f) + (aside * 26));
        from += nodeRadius * Vector2.Normalize(leaving - from);
        to += nodeRadius * Vector2.Normalize(arriving - to);
        drawing.Arrow(from, leaving, arriving, to, colour, width);
        return source == target
            ? At(source) + (along * (nodeRadius + 42))
            : (0.25f * from) + (0.44f * leaving) + (0.26f * arriving) + (0.05f * to);
    }

    private void DrawState(int state)
    {
        bool marked = found.Path.Contains(state);
        drawing.Box(
            At(state),
            new Vector2(2 * nodeRadius),
            marked ? Drawing.Tint : Drawing.Paper,
            marked ? Drawing.Accent : Drawing.Faint,
            nodeRadius
        );
        drawing.Label(At(state), Name(state), emissions.ContainsKey(state) ? Drawing.Ink : Drawing.Muted, bold: marked);
        var list = emissions.GetValueOrDefault(state, []);
        float own = 76 + list.Select(entry => Drawing.Width(entry.Word, 12)).DefaultIfEmpty().Max();
        var middle =
            At(state) + (Outward(state) * (new Vector2(nodeRadius + 62) + new Vector2(own / 2, 8 * list.Count)));
        foreach (var (line, (word, probability)) in list.Index())
        {
            var seam = middle + new Vector2((own / 2) - 70, 16 * (line - ((list.Count - 1) / 2f)));
            drawing.Label(seam, word, size: 12, anchor: "end");
            drawing.Label(seam + new Vector2(8, 0), probability, Drawing.Muted, 11, anchor: "start");
        }
    }
}
