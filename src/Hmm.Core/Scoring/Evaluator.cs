using System.Text;
using Hmm.Corpora;
using Hmm.Models;
using Hmm.Models.Tabular;
using Hmm.Tagging;
using Hmm.Text;
using Hmm.Training;

namespace Hmm.Scoring;

/// <summary>Tags gold sentences with a model, and scores what it gave.</summary>
internal static class Evaluator
{
    /// <summary>What to read of a gold corpus for a model.</summary>
    public static Selection Gold(Model model) => new Selection(TagUse.Required).For(model.Schema);

    /// <summary>The model's score on the held-out sentences, if training has any.</summary>
    public static double? DevScore(Model model, TrainingInputs inputs, TagMap? map = null) =>
        inputs.Dev is null ? null
        : Evaluate(model, inputs.Dev(Gold(model)), new EvaluationOptions { Threads = 1 }, map) is { Tokens: > 0 } result
            ? result.Score
        : throw new HmmException("--dev has no sentences. Check the file.");

    public static Evaluation Evaluate(
        Model model,
        IEnumerable<SentenceBatch> gold,
        EvaluationOptions options,
        TagMap? map
    )
    {
        OptionException.ThrowIf(options.Tagging?.KeepTags == true, "Evaluation cannot keep the gold tags.");
        var query = Query.For(model, options.Tagging, scored: false);

        // A model that was trained through the map already gives the mapped tags.
        bool mapped = map is null || model.Tags.Names.All(map.Gives);
        string[] names = [.. model.Tags.Names.Select(tag => mapped ? tag : map!.Find(tag) ?? tag)];
        var board = new Scoreboard(options.Strict, learntStates: model is TabularModel);
        foreach (var rows in InOrder.Map(gold, InOrder.Threads(options.Threads), Compare))
        {
            rows.ForEach(row => board.Add(row.Gold, row.Predicted, row.Known));
        }

        return board.Result();

        List<Row> Compare(SentenceBatch batch)
        {
            using var decoder = model.Decoders.Borrow();
            List<Row> rows = [];
            for (int s = 0; s < batch.Count; s++)
            {
                var sentence = batch[s];
                var tagged = decoder.Item.TryTag(sentence, query);
                rows.Add(new Row(new string[sentence.Length], new string[sentence.Length], new bool[sentence.Length]));
                for (int i = 0; i < sentence.Length; i++)
                {
                    rows[^1].Gold[i] = map?.Apply(sentence, i)
                        ?? Encoding.UTF8.GetString(Spelling.Compose(sentence.Tag(i)));
                    rows[^1].Predicted[i] = tagged is null ? Scoreboard.NoTag : names[tagged.Path[i]];
                    rows[^1].Known[i] = model.Knows(Spelling.Compose(sentence.Word(i)));
                }
            }

            return rows;
        }
    }

    private sealed record Row(string[] Gold, string[] Predicted, bool[] Known);
}
