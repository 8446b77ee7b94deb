using System.Text;
using Hmm.Formats;
using Hmm.Models;
using Hmm.Tagging;
using Decoder = Hmm.Tagging.Decoder;

namespace Hmm.Metrics;

/// <summary>Tags gold sentences with a model, and scores what it gave.</summary>
internal sealed class Evaluator
{
    private readonly Model model;
    private readonly Query query;
    private readonly TagMap? map;
    private readonly string[] names;
    private readonly Scoreboard board;
    private readonly Reliability reliability = new();

    public Evaluator(Model model, EvaluationOptions options, TagMap? map)
    {
        OptionException.ThrowIf(options.Tagging?.KeepTags == true, "Evaluation cannot keep the gold tags.");
        (this.model, this.map) = (model, map);
        query = Query.For(model, options.Tagging, scored: false);

        // A model that was trained through the map already gives the mapped tags.
        bool mapped = map is null || model.Tags.Names.All(map.Gives);
        names = [.. model.Tags.Names.Select(tag => mapped ? tag : map!.Find(tag) ?? tag)];
        board = new Scoreboard(options.Strict, learntStates: model.HasLatentStates);
    }

    /// <summary>Whether it finds the marginals too, which takes longer than tagging does.</summary>
    public bool Calibrates { get; init; }

    private CancellationToken Cancellation { get; init; }

    /// <summary>Scores a model, and beside it the baseline of its own counts if it has any.</summary>
    public static Evaluation Evaluate(Model model, CorpusInput gold, EvaluationOptions options)
    {
        var map = TagMap.Of(options.Map);
        List<Evaluator> evaluators = [new(model, options, map) { Calibrates = true }];
        if (model.Baseline() is { } baseline)
        {
            evaluators.Add(new(baseline, options with { Tagging = null }, map));
        }

        var results = Run(evaluators, gold.Batches(Gold(model)), InOrder.Threads(options.Threads));
        return results[0].Tokens > 0
            ? results[0] with
            {
                BaselineAccuracy = results.ElementAtOrDefault(1)?.Accuracy,
            }
            : throw gold.Empty();
    }

    /// <summary>The model's score on held-out sentences, which <paramref name="dev"/> reads.</summary>
    public static double DevScore(
        Model model,
        Func<Selection, IEnumerable<SentenceBatch>> dev,
        TagMap? map,
        CancellationToken cancellation
    )
    {
        var evaluator = new Evaluator(model, new EvaluationOptions(), map) { Cancellation = cancellation };
        return Run([evaluator], dev(Gold(model)), threads: 1) is [{ Tokens: > 0 } result]
            ? result.Score
            : throw new HmmException("`dev` has no sentences. Check the file.");
    }

    public void Add(Row row)
    {
        board.Add(row.Gold, row.Predicted, row.Known);
        foreach (var (gold, likeliest) in row.Gold.Zip(row.Likeliest))
        {
            reliability.Add(likeliest.Value, likeliest.Key == gold);
        }
    }

    public Evaluation Result() =>
        board.Result() is var result && result.ManyToOne is null
            ? result with
            {
                Reliability = reliability.Result(),
            }
            : result;

    /// <summary>Tags some sentences, on any thread. They count once they are added.</summary>
    public List<Row> Compare(SentenceBatch batch)
    {
        using var decoder = Decoder.Borrow(model);
        List<Row> rows = [];

        // A chromosome's marginals would not fit.
        bool calibrates = Calibrates && batch.TokenCount <= Limits.SentenceTokens;
        var asked = query with { Options = query.Options with { Marginals = calibrates } };
        foreach (var tagged in decoder.Item.TryTag(batch.All, asked))
        {
            Cancellation.ThrowIfCancellationRequested();
            var sentence = batch[rows.Count];
            var row = new Row(new string[sentence.Length], new string[sentence.Length], new bool[sentence.Length]);
            for (int i = 0; i < sentence.Length; i++)
            {
                row.Gold[i] = map?.Apply(sentence, i) ?? Encoding.UTF8.GetString(Spelling.Compose(sentence.Tag(i)));
                row.Predicted[i] = tagged is null ? Scoreboard.NoTag : names[tagged.Path[i]];
                row.Known[i] = model.Knows(Spelling.Compose(sentence.Word(i)));
            }

            row.Likeliest.AddRange(tagged?.Marginals?.Select(marginals => Likeliest(marginals.Span)) ?? []);
            rows.Add(row);
        }

        return rows;
    }

    private static Selection Gold(Model model) =>
        new Selection(TagUse.Required).For(model.Schema) with
        {
            Words = model.Conventions,
        };

    /// <summary>Scores every model in one pass, since a pipe can be read only once.</summary>
    private static List<Evaluation> Run(List<Evaluator> evaluators, IEnumerable<SentenceBatch> gold, int threads)
    {
        foreach (var compared in InOrder.Map(gold, threads, batch => evaluators.ConvertAll(e => e.Compare(batch))))
        {
            foreach (var (evaluator, rows) in evaluators.Zip(compared))
            {
                rows.ForEach(evaluator.Add);
            }
        }

        return evaluators.ConvertAll(evaluator => evaluator.Result());
    }

    /// <remarks>Tags that are mapped to one share their probability.</remarks>
    private KeyValuePair<string, double> Likeliest(ReadOnlySpan<double> marginals) =>
        map is null && Distribution.Mode(marginals) is var tag
            ? KeyValuePair.Create(names[tag], marginals[tag])
            : names
                .Zip(marginals.ToArray())
                .AggregateBy(own => own.First, 0.0, (sum, own) => sum + own.Second)
                .MaxBy(mapped => mapped.Value);

    internal sealed record Row(string[] Gold, string[] Predicted, bool[] Known)
    {
        public List<KeyValuePair<string, double>> Likeliest { get; } = [];
    }
}
