using System.Numerics;
using Hmm.Models.Markov;

namespace Hmm.Pictures;

/// <summary>
/// The HMM unrolled over a sentence: its best tags above, its words below, and every factor of the joint.
/// </summary>
internal static class NetworkPicture
{
    private const float TagRow = 90;
    private const float WordRow = 200;
    private const float Height = 34;

    public static string Draw(Explanation found, HiddenMarkovModel model)
    {
        int boundary = model.Tags.Count;
        int[] path = [boundary, .. found.Path, .. model.HasStop ? [boundary] : Array.Empty<int>()];
        string[] tags = [.. path.Select((tag, i) => model.Tags.NameOrBoundary(tag) ?? (i == 0 ? "start" : "stop"))];
        string[] words = ["", .. found.Words, ""];
        float right = Drawing.Margin - 76;
        float[] widths = [.. tags.Select((tag, i) => 24 + Math.Max(Drawing.Width(tag), Drawing.Width(words[i])))];
        float[] centres = [.. widths.Select(width => (right += width + 76) - (width / 2))];
        bool secondOrder = model.Chain.SecondOrder;
        bool inContext = model.Emissions.SeesPreviousTag;

        var drawing = new Drawing();
        for (int i = 0; i < path.Length; i++)
        {
            bool hidden = path[i] != boundary;
            drawing.Box(
                Tag(i),
                new Vector2(TagWidth(i), Height),
                hidden ? Drawing.Tint : Drawing.Paper,
                hidden ? Drawing.Accent : Drawing.Faint,
                Height / 2
            );
            drawing.Label(Tag(i), tags[i], hidden ? Drawing.Ink : Drawing.Muted, bold: hidden);
            if (i > 0)
            {
                double step = Math.Log(model.Chain.After(path[Math.Max(0, i - 2)], path[i - 1])[path[i]]);
                DrawStep(i, step);
                if (hidden)
                {
                    DrawWord(i, found.PathScores[i - 1] - (i > 1 ? found.PathScores[i - 2] : 0) - step);
                }
            }
        }

        return drawing.Finish(
            new Vector2(right, WordRow + 34),
            "Bayesian network",
            $"Above are the best tags, with P(tag | the {(secondOrder ? "two tags" : "tag")} before). "
                + $"Below are the words, with P(word | {(inContext ? "its tag and the one before" : "tag")}).",
            $"The product of them all is {found.Show(found.Total)}."
        );

        Vector2 Tag(int i) => new(centres[i], TagRow);

        float TagWidth(int i) => 24 + Drawing.Width(tags[i]);

        void DrawStep(int i, double log)
        {
            var from = Tag(i - 1) + new Vector2(TagWidth(i - 1) / 2, 0);
            var to = Tag(i) - new Vector2(TagWidth(i) / 2, 0);
            drawing.Arrow(from, to, Drawing.Accent, 1.5f);
            drawing.Label(((from + to) / 2) - new Vector2(0, 12), Explanation.Probability(log), size: 11);
            if (secondOrder && i > 1)
            {
                (from, to) = (Tag(i - 2) + new Vector2(6, -Height / 2), Tag(i) + new Vector2(-6, -Height / 2));
                drawing.Arrow(from, from + new Vector2(40, -62), to + new Vector2(-40, -62), to, Drawing.Muted, 1);
            }
        }

        void DrawWord(int i, double log)
        {
            var (word, down) = (Tag(i) with { Y = WordRow }, new Vector2(0, Height / 2));
            if (inContext)
            {
                var below = Tag(i - 1) + down + new Vector2(8, 0);
                drawing.Arrow(below, word - down - new Vector2(14, 0), Drawing.Faint, 1);
            }

            drawing.Arrow(Tag(i) + down, word - down, Drawing.Muted, 1.5f);
            drawing.Figure((Tag(i) + word) / 2, Explanation.Probability(log), Drawing.Ink);
            drawing.Box(word, new Vector2(24 + Drawing.Width(words[i]), Height), Drawing.Grey, Drawing.Faint);
            drawing.Label(word, words[i]);
        }
    }
}
