using System.Globalization;
using Hmm.Api;
using Hmm.Coordinator.Routes;
using Hmm.Primitives;
using Hmm.Text;

namespace Hmm.Cli.Output;

/// <summary>What <c>hmm inspect</c> says of a model.</summary>
internal static class ModelSummary
{
    /// <summary>The largest alphabet that gets a column for each symbol. A protein's fits.</summary>
    private const int MaxSymbols = 26;

    public static void Print(Tagger tagger, bool json)
    {
        var model = tagger.Model;
        var typical = tagger.Typical();
        string? scheme = model.Tags.Scheme == SpanScheme.None ? null : Report.Name(model.Tags.Scheme);
        if (json)
        {
            var entries = typical.ToDictionary(
                tag => tag.Key,
                tag => tag.Value.Select(entry => new { name = entry.Key, value = entry.Value })
            );
            Report.PrintJson(
                new
                {
                    model.Kind,
                    tags = model.Tags.Count,
                    words = model.Words.Count,
                    model.Schema.Field,
                    model.Schema.Features,
                    scheme,
                    observe = model.Schema.Readings?.Columns,
                    model.Schema.Missing,
                    dimensions = model.Vectors?.Dimensions,
                    classes = model.Vectors?.Grains,
                    encoderDimensions = model.Encoder?.Width,
                    modelLabelled = model.ModelLabelled is [_, ..] parts ? parts : null,
                    states = tagger.States is [_, ..] all ? all : null,
                    typical = entries,
                }
            );
            return;
        }

        object?[]?[] facts =
        [
            ["kind", ModelRegistry.NameOf(model.Kind)],
            ["tags", model.Tags.Count],
            model.ShownStates.Count > model.Tags.Count ? ["states", model.ShownStates.Count] : null,
            model.Schema.Readings is { WithWords: false } ? null : ["words", model.Words.Count],
            tagger.Observed.Count == 0 ? null : ["observed columns", string.Join(',', tagger.Observed)],
            model.Schema.Missing is null ? null : ["missing", model.Schema.Missing],
            model.Schema.Field is null ? null : ["CoNLL-U field", model.Schema.Field],
            model.Schema.Features.Count == 0 ? null : ["further columns", string.Join(',', model.Schema.Features)],
            scheme is null ? null : ["span scheme", scheme],
            .. model.Vectors is { } vectors ? Facts(vectors) : [],
            model.Encoder is null ? null : ["encoder dimensions", model.Encoder.Width],
            .. model.ModelLabelled.Select(part => new object[] { "model-labelled", part }),
        ];
        object[] heading = ["tag", model.Typical.Heading];
        var rows = typical.Select(tag =>
            new object[]
            {
                tag.Key,
                string.Join(model.Typical.Separator, tag.Value.Select(entry => entry.Key)),
            }
        );
        bool hasStates = tagger.States.Count > 0;
        var table = hasStates && tagger.Observed.Count > 0 ? States(tagger) : rows.Prepend(heading);
        string[] symbols =
            hasStates && model.Words.Count is > 0 and <= MaxSymbols ? ["", .. Report.Table(Symbols(tagger))] : [];
        Terminal.Print([.. Report.Table(facts), "", .. Report.Table(table), .. symbols]);
    }

    public static void PrintNeighbours(Tagger tagger, string word, bool json)
    {
        var found = WordNeighbours.Of(tagger.Model, word);
        if (json)
        {
            Report.PrintJson(found);
            return;
        }

        if (found.Entry != Spelling.Compose(word))
        {
            Terminal.Say($"{Quoting.Quote(word)} has no vector of its own, and goes by {Quoting.Quote(found.Entry)}.");
        }

        var rows = found.Neighbours.Select(near => new object[] { near.Word, $"{near.Cosine:F3}" });
        Terminal.Print([.. Report.Table(rows.Prepend(["neighbour", "cosine"]))]);
    }

    private static object?[]?[] Facts(WordVectors vectors) =>
        [
            ["vectors", vectors.Vocabulary.Words.Count],
            ["dimensions", vectors.Dimensions],
            ["classes", string.Join(',', vectors.Grains)],
        ];

    private static IEnumerable<object[]> Symbols(Tagger tagger)
    {
        var emitted = tagger.Typical(MaxSymbols).ToDictionary(state => state.Key, state => state.Value.ToDictionary());
        string[] symbols = [.. emitted.Values.SelectMany(row => row.Keys).Distinct().Order(StringComparer.Ordinal)];
        return tagger
            .States.Select(object[] (state) =>
                [
                    .. ShareAndStay(state),
                    .. symbols.Select(symbol => Report.Percent(emitted[state.Name].GetValueOrDefault(symbol))),
                ]
            )
            .Prepend(["state", "share", "expected stay", .. symbols]);
    }

    private static object[] ShareAndStay(StateSummary state) =>
        [state.Name, Report.Percent(state.Share), state.Stay is { } stay ? $"{stay:F1}" : "for ever"];

    private static IEnumerable<object[]> States(Tagger tagger) =>
        tagger
            .States.Select(object[] (state) =>
                [.. ShareAndStay(state), .. state.Means.Zip(state.Spreads, MeanAndSpread)]
            )
            .Prepend(["state", "share", "expected stay", .. tagger.Observed.Select(name => $"{name} (mean ± spread)")]);

    /// <summary>Both to the spread's third figure, so that means near 1e9 can be told apart.</summary>
    private static string MeanAndSpread(double mean, double spread)
    {
        string format = spread < 1e-9 ? "G6" : $"F{Math.Max(0, 2 - (int)Math.Floor(Math.Log10(spread)))}";
        return string.Join(" ± ", new[] { mean, spread }.Select(x => x.ToString(format, CultureInfo.InvariantCulture)));
    }
}
