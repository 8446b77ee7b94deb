using System.Text;
using Hmm.Formats;

namespace Hmm.Metrics;

/// <summary>Scores conlleval's input: columns, of which the last two are the gold and the predicted tag.</summary>
internal static class PredictedFile
{
    /// <summary>conlleval's other way of marking the end of a sentence.</summary>
    private static ReadOnlySpan<byte> Boundary => "-X-"u8;

    public static Evaluation Evaluate(CorpusInput file, EvaluationOptions options)
    {
        var map = TagMap.Of(options.Map);
        var board = new Scoreboard(options.Strict);
        foreach (var block in new CorpusInput(file.Files, file.Options with { Format = "columns" }).Blocks())
        {
            int columns = block.Layout.Columns;
            var batch =
                columns >= 2
                    ? block.Parse(new Selection(TagUse.Ignored) { Features = [columns - 1, columns] })
                    : throw block.Error(0, "there is one column. Give the gold and the predicted tag as the last two.");
            for (int s = 0; s < batch.Count; s++)
            {
                Add(board, batch[s], map);
            }
        }

        return board.Result() is { Tokens: > 0 } result ? result : throw file.Empty();
    }

    private static void Add(Scoreboard board, in SentenceView sentence, TagMap? map)
    {
        List<string> gold = [];
        List<string> predicted = [];
        for (int i = 0; i <= sentence.Length; i++)
        {
            if (i < sentence.Length && !sentence.Word(i).SequenceEqual(Boundary))
            {
                gold.Add(Tag(sentence, i, 0, map));
                predicted.Add(Tag(sentence, i, 1, map));
            }
            else if (gold.Count > 0)
            {
                board.Add([.. gold], [.. predicted]);
                (gold, predicted) = ([], []);
            }
        }
    }

    private static string Tag(in SentenceView sentence, int position, int column, TagMap? map)
    {
        string tag = Encoding.UTF8.GetString(Spelling.Compose(sentence.Feature(position, column)));
        return map is null || (column == 1 && map.Find(tag) is null && map.Gives(tag))
            ? tag
            : map.Find(tag) ?? throw sentence.Error(position, TagMap.Lacks([tag]));
    }
}
