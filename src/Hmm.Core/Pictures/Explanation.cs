using System.Globalization;
using Hmm.Models;
using Hmm.Tagging;

namespace Hmm.Pictures;

/// <summary>
/// What Viterbi found for one sentence, cell by cell, and which of the model's tags are worth showing.
/// </summary>
internal sealed class Explanation
{
    private const int LongestSentence = 200;

    private readonly double[,] scores;
    private readonly int[,] sources;

    private Explanation(Model model, IReadOnlyList<string> words, Trellis trellis)
    {
        (Model, Words) = (model, words);
        (int[] states, Total) = trellis.BestPaths(1)[0];
        Path = Array.ConvertAll(states, state => state / model.StatesPerTag);
        scores = new double[words.Count, model.Tags.Count];
        sources = new int[words.Count, model.Tags.Count];
        PathScores = new double[words.Count];
        for (int cell = 0; cell < scores.Length; cell++)
        {
            scores[cell / model.Tags.Count, cell % model.Tags.Count] = double.NegativeInfinity;
        }

        for (int position = 0; position < words.Count; position++)
        {
            Record(trellis, position, states);
        }
    }

    public Model Model { get; }

    public IReadOnlyList<string> Words { get; }

    public int[] Path { get; }

    /// <summary>The log score of the best path up to and including each word.</summary>
    public double[] PathScores { get; }

    /// <summary>The log score of the whole best path, with its stop.</summary>
    public double Total { get; }

    /// <summary>What the numbers in the cells are.</summary>
    public string Caption =>
        Model.IsGenerative
            ? "Each cell is the probability of the best path into it, with its words. "
                + $"The best of all has {Show(Total)}."
            : $"Each cell is the score of the best path into it. The best of all scores {Show(Total)}.";

    public static Explanation Of(Model model, Sentence sentence, TagOptions? options)
    {
        var held = new TagOptions { KeepTags = options?.KeepTags == true, Lexicon = options?.Lexicon, Exact = true };
        var query = Query.For(model, held, scored: false);
        using var decoder = Decoder.Borrow(model);
        var batch = decoder.Item.Batch.Hold(query.Selection(model, null), sentence);
        if (sentence.Tokens.Count is 0 or > LongestSentence)
        {
            throw new HmmException($"A picture holds from 1 to {LongestSentence} tokens. Give one sentence.");
        }

        return new Explanation(model, sentence.Tokens, decoder.Item.Trellis(batch.All, query));
    }

    /// <summary>A probability, given its log, to three figures however small it is.</summary>
    public static string Probability(double log)
    {
        if (log > Math.Log(1e-3) || double.IsNegativeInfinity(log))
        {
            return Math.Exp(log).ToString("0.###" + (log < Math.Log(0.1) ? "##" : ""), CultureInfo.InvariantCulture);
        }

        double exponent = Math.Floor((log / Math.Log(10)) + Math.Log10(10 / 9.995));
        return FormattableString.Invariant($"{Math.Exp(log - (exponent * Math.Log(10))):F2}e{exponent}");
    }

    /// <summary>The log score of the best path into a cell; negative infinity if there is none.</summary>
    public double Score(int position, int tag) => scores[position, tag];

    /// <summary>The tag from which that path comes.</summary>
    public int Source(int position, int tag) => sources[position, tag];

    public string Show(double score) =>
        Model.IsGenerative ? Probability(score) : score.ToString("F2", CultureInfo.InvariantCulture);

    /// <summary>The tags of the best path, then as many of its nearest rivals as fit, in the model's order.</summary>
    public int[] Tags(int room)
    {
        var all = Enumerable.Range(0, Model.Tags.Count);
        double[] leaders = [.. Words.Select((_, position) => all.Max(tag => scores[position, tag]))];
        var rivals = all.Except(Path)
            .Select(tag => (Tag: tag, Lag: leaders.Select((leader, position) => leader - scores[position, tag]).Min()))
            .Where(rival => double.IsFinite(rival.Lag) || Model.Tags.Count <= room)
            .OrderBy(rival => rival.Lag);
        return
        [
            .. Path.Distinct().Concat(rivals.Take(room - Path.Distinct().Count()).Select(rival => rival.Tag)).Order(),
        ];
    }

    /// <summary>What to say when only some tags are shown; empty if all are.</summary>
    public string Omitted(int shown) =>
        shown < Model.Tags.Count ? $"Shown are the {shown} of {Model.Tags.Count} tags that matter most here." : "";

    /// <summary>A trigram has a node for each previous tag, and a tag may have states. A cell shows the best.</summary>
    private void Record(Trellis trellis, int position, int[] states)
    {
        for (int node = trellis.At(position).Start; node < trellis.At(position).End; node++)
        {
            var ((score, state, _, _), previous, _) = trellis[node];
            int tag = state / Model.StatesPerTag;
            if (score > scores[position, tag])
            {
                (scores[position, tag], sources[position, tag]) = (score, previous / Model.StatesPerTag);
            }

            bool followsPath = position == 0 || !Model.Transitions.SecondOrder || previous == states[position - 1];
            if (state == states[position] && followsPath)
            {
                PathScores[position] = score;
            }
        }
    }
}
