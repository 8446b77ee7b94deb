using Hmm.Contracts;
using Hmm.Metrics;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Models;
using Hmm.Pictures;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace Hmm.Coordinator.Routes;

/// <summary>A sentence to draw.</summary>
/// <param name="Sentence">Its tokens. Any tags that it has are kept.</param>
/// <param name="View">What to draw: the trellis by default.</param>
/// <param name="Around">The only token, from 0, whose part of the trellis to draw, with one on either side.</param>
internal sealed record ExplainRequest(Sentence Sentence, ExplainView? View = null, int? Around = null);

/// <summary>The routes that look inside a model, or set it beside another.</summary>
internal static class InsightRoutes
{
    /// <summary>A table grows with the square of its tags, and nobody can read a larger one.</summary>
    private const int MaxTags = 64;

    private const int MaxNeighbours = 1000;

    public static void MapInsights(this IEndpointRouteBuilder api)
    {
        var model = api.MapGroup("/models/{name}").WithTags("Models").AsTagging();
        model.MapPost("/explain", Explain);
        model.MapGet("/transitions", Transitions);
        model.MapGet("/neighbours", Neighbours);
        model.MapGet("/comparison", Compare);
    }

    private static async Task<ContentHttpResult> Explain(
        string name,
        ExplainRequest request,
        ServedModels served,
        CancellationToken cancellation
    )
    {
        var sentence = request.Sentence?.WithTokens();
        OptionException.ThrowIf(
            sentence?.Tokens is null,
            """Give the sentence as {"sentence": {"tokens": ["a", "b"]}}."""
        );
        OptionException.ThrowIf(
            request.Around is { } around
                && (around < 0 || around >= sentence!.Tokens.Count || request.View > ExplainView.Trellis),
            "`around` is the number, from 0, of one of the tokens of a trellis."
        );
        var (_, model) = await served.Find(ModelReference.Parse(name), cancellation);
        var options = new TagOptions { KeepTags = sentence!.Tags is not null };
        return TypedResults.Text(
            request.Around is { } token
                ? TrellisPicture.DrawAround(Explanation.Of(model, sentence, options), token)
                : new Tagger(model).Explain(sentence, request.View ?? ExplainView.Trellis, options),
            "image/svg+xml; charset=utf-8"
        );
    }

    private static async Task<TransitionsInfo> Transitions(
        string name,
        ServedModels served,
        CancellationToken cancellation
    )
    {
        var (_, model) = await served.Find(ModelReference.Parse(name), cancellation);
        Func<int, double[]> after = model.MovesFrom;
        int boundary = model.ShownStates.Count;
        int[] shown = MostEntered(after, boundary);
        return new TransitionsInfo(
            model.IsGenerative ? TransitionMeasure.Probability : TransitionMeasure.Weight,
            [.. shown.Select(tag => model.ShownStates.Names[tag])],
            Omitted: boundary - shown.Length,
            Start: Shown(after(boundary)),
            Steps: [.. shown.Select(previous => Shown(after(previous)))],
            Stop: model.HasStop ? [.. shown.Select(previous => after(previous)[boundary])] : null
        )
        {
            Observe = model.Schema.Readings?.Columns,
        };

        double[] Shown(double[] row) => [.. shown.Select(tag => row[tag])];
    }

    private static async Task<NeighboursInfo> Neighbours(
        string name,
        string word,
        int? count,
        ServedModels served,
        CancellationToken cancellation
    )
    {
        OptionException.ThrowIf(count is < 1 or > MaxNeighbours, $"The count must be from 1 to {MaxNeighbours}.");
        var (_, model) = await served.Find(ModelReference.Parse(name), cancellation);
        return WordNeighbours.Of(model, word, count);
    }

    private static async Task<Comparison> Compare(
        string name,
        string with,
        string corpus,
        ServedModels served,
        CorpusStore corpora,
        JobWork work,
        CancellationToken cancellation
    )
    {
        var (_, first) = await served.Find(ModelReference.Parse(name), cancellation);
        var (_, second) = await served.Find(ModelReference.Parse(with), cancellation);
        long id = (await corpora.Find(corpus, cancellation)).Id;
        return await Task.Factory.StartNew(
            () => Comparison.Of(first, second, selection => work.Sentences(id, selection), cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    private static int[] MostEntered(Func<int, double[]> after, int tags)
    {
        double[] entering = new double[tags];
        for (int previous = 0; previous <= tags; previous++)
        {
            double[] row = after(previous);
            for (int tag = 0; tag < tags; tag++)
            {
                entering[tag] += Math.Abs(row[tag]);
            }
        }

        return [.. Enumerable.Range(0, tags).OrderByDescending(tag => entering[tag]).Take(MaxTags).Order()];
    }
}
