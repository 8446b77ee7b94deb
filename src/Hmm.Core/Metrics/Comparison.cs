using Hmm.Models;

namespace Hmm.Metrics;

/// <summary>A sentence that two models tag differently.</summary>
/// <param name="Number">Its place in the corpus, from 1.</param>
/// <param name="Tokens">Its words.</param>
/// <param name="First">The first model's tags.</param>
/// <param name="Second">The second model's.</param>
/// <param name="Gold">The corpus's own, if it has them all.</param>
internal sealed record Difference(
    long Number,
    IReadOnlyList<string> Tokens,
    IReadOnlyList<string> First,
    IReadOnlyList<string> Second,
    IReadOnlyList<string>? Gold = null
);

/// <summary>Two models on one corpus.</summary>
/// <param name="Sentences">How many sentences were compared.</param>
/// <param name="IsWhole">Whether those are all that the corpus has.</param>
/// <param name="Differing">On how many the models differ.</param>
/// <param name="Differences">The first of those.</param>
/// <param name="Scores">Each model's scores, on the sentences that have all their tags; none if there are none.</param>
internal sealed record Comparison(
    long Sentences,
    bool IsWhole,
    long Differing,
    IReadOnlyList<Difference> Differences,
    IReadOnlyList<Evaluation> Scores
)
{
    private const int MaxDifferences = 500;

    /// <summary>It stops after the block in which it passes this, since somebody waits for it.</summary>
    private const int MaxTokens = 250_000;

    public static Comparison Of(
        Model first,
        Model second,
        Func<Selection, IEnumerable<SentenceBatch>> corpus,
        CancellationToken cancellation
    )
    {
        Evaluator[] evaluators = [Evaluator(first), Evaluator(second)];
        var (sentences, tokens, differing, isWhole) = (0L, 0L, 0L, true);
        List<Difference> differences = [];
        foreach (var (batch, other) in Read(first).Zip(Read(second)))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!(isWhole = tokens < MaxTokens))
            {
                break;
            }

            OptionException.ThrowIf(
                (batch.Count, batch.TokenCount) != (other.Count, other.TokenCount),
                "These models read the corpus as different sentences, so their tags cannot be compared."
            );
            tokens += batch.TokenCount;
            foreach (var (index, (one, two)) in evaluators[0].Compare(batch).Zip(evaluators[1].Compare(other)).Index())
            {
                sentences++;
                string[]? gold = one.Gold.Contains("") ? null : one.Gold;
                if (gold is not null)
                {
                    evaluators[0].Add(one);
                    evaluators[1].Add(two);
                }

                if (!one.Predicted.SequenceEqual(two.Predicted) && differing++ < MaxDifferences)
                {
                    differences.Add(
                        new(sentences, batch[index].ToSentence().Tokens, one.Predicted, two.Predicted, gold)
                    );
                }
            }
        }

        Evaluation[] scores = [.. evaluators.Select(one => one.Result()).Where(result => result.Tokens > 0)];
        return new Comparison(sentences, isWhole, differing, differences, scores);

        static Evaluator Evaluator(Model model) => new(model, new EvaluationOptions(), null) { Calibrates = true };

        // Running text is split for both as it is for the first.
        IEnumerable<SentenceBatch> Read(Model model) =>
            corpus(new Selection(TagUse.Optional).For(model.Schema) with { Words = first.Conventions });
    }
}
