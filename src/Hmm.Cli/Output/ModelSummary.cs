using Hmm.Models;

namespace Hmm.Cli.Output;

/// <summary>What <c>hmm inspect</c> says of a model.</summary>
internal static class ModelSummary
{
    public static void Print(Tagger tagger, bool json)
    {
        var model = tagger.Model;
        var typical = tagger.Typical();
        string? scheme = model.Tags.Scheme == SpanScheme.None ? null : Report.Name(model.Tags.Scheme);
        if (json)
        {
            var traits = typical.ToDictionary(
                tag => tag.Key,
                tag => tag.Value.Select(trait => new { name = trait.Key, value = trait.Value })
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
                    typical = traits,
                }
            );
            return;
        }

        object?[]?[] facts =
        [
            ["kind", Report.Name(model.Kind)],
            ["tags", model.Tags.Count],
            ["words", model.Words.Count],
            model.Schema.Field is null ? null : ["CoNLL-U field", model.Schema.Field],
            model.Schema.Features.Count == 0 ? null : ["further columns", string.Join(',', model.Schema.Features)],
            scheme is null ? null : ["span scheme", scheme],
        ];
        object[] heading =
        [
            "tag",
            model is HiddenMarkovModel or { Kind: ModelKind.Baseline } ? "typical words" : "strongest features",
        ];
        var rows = typical.Select(tag =>
            new object[]
            {
                tag.Key,
                string.Join(model is Models.Linear.LinearModel ? " | " : "  ", tag.Value.Select(trait => trait.Key)),
            }
        );
        Terminal.Print([.. Report.Table(facts), "", .. Report.Table(rows.Prepend(heading))]);
    }
}
