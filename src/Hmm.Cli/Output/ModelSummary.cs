using Hmm.Api;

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
                    typical = entries,
                }
            );
            return;
        }

        object?[]?[] facts =
        [
            ["kind", ModelRegistry.NameOf(model.Kind)],
            ["tags", model.Tags.Count],
            ["words", model.Words.Count],
            model.Schema.Field is null ? null : ["CoNLL-U field", model.Schema.Field],
            model.Schema.Features.Count == 0 ? null : ["further columns", string.Join(',', model.Schema.Features)],
            scheme is null ? null : ["span scheme", scheme],
        ];
        object[] heading = ["tag", model.Typical.Heading];
        var rows = typical.Select(tag =>
            new object[]
            {
                tag.Key,
                string.Join(model.Typical.Separator, tag.Value.Select(entry => entry.Key)),
            }
        );
        Terminal.Print([.. Report.Table(facts), "", .. Report.Table(rows.Prepend(heading))]);
    }
}
