using Hmm.Features;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Linear;

namespace Hmm.Training.Linear;

/// <summary>Decides what a MEMM or CRF reads, from the options, the model that it starts from and the corpus.</summary>
internal sealed class FeatureChoice
{
    private readonly LinearSettings settings;
    private readonly LinearModel? earlier;
    private readonly WordVectors? vectors;
    private readonly FeatureSet set;

    public FeatureChoice(
        ILinearOptions options,
        LinearSettings settings,
        LinearModel? earlier,
        Model? statesFrom,
        WordVectors? vectors
    )
    {
        (this.settings, this.earlier, this.vectors) = (settings, earlier, vectors);
        OptionException.ThrowIf(
            earlier?.StatesPerTag > 1 && settings.Kind != ModelKind.Crf,
            "A MEMM cannot start from a CRF of spans. Leave `kind` or `from` out."
        );
        set = Requested(options, statesFrom);
    }

    /// <summary>What is to be read of the corpus.</summary>
    public InputSchema Schema => set.Schema;

    /// <summary>Settles what depends on the corpus.</summary>
    /// <param name="sample">Some of the readings, if they have yet to be scaled.</param>
    /// <returns>What reads them, and any remark for the user.</returns>
    public (Jackknife Jackknife, string Remark) For(FoldCounts folds, Shard? sample)
    {
        var schema = set.Schema with
        {
            Field = folds.Parts[0].Schema.Field ?? set.Schema.Field,
            Columns = folds.Parts[0].Schema.Columns,
        };
        schema = sample is null ? schema : schema with { Readings = folds.Parts[0].Schema.Readings };
        var reals = sample is null ? set.Reals : new(schema.Readings!.Columns, ColumnScale.Of(sample.Readings));
        var ofWords = schema.Readings is { WithWords: false } ? BuiltInTemplates.For([], [], states: false) : [];
        var all = Jackknife.Sum(folds, earlier?.Stacked, settings.Column);

        // Vectors that an earlier model's weights or the user's templates rely on stay, whatever they are worth.
        bool needed = earlier?.Vectors is not null || set.Attributes.Any(attribute => attribute.IsOfVectors);
        var (used, remark) = needed ? new(vectors, "") : VectorChoice.For(all, vectors);
        string[] ofVectors = [.. BuiltInTemplates.For(VectorFeatures.Of(used))];
        string[] templates = [.. set.Templates.Select(template => template.Text).Except(ofWords).Union(ofVectors)];
        bool refinesSpans = settings.Kind == ModelKind.Crf && SpanStates.Suit(all.ToEvents().Tags);
        var read = new FeatureSet(templates, schema, set.Lists, set.States, set.HasFunction, VectorFeatures.Of(used))
        {
            Reals = reals,
            FoldsCase = earlier?.Set.FoldsCase ?? reals is null,
            StatesPerTag = earlier?.StatesPerTag ?? (refinesSpans ? SpanStates.Each : 1),
            IsBuiltIn =
                !set.HasFunction
                && reals is null
                && templates.Length == BuiltInTemplates.For([], [], states: false).Count() + ofVectors.Length,
        };
        return (new Jackknife(read, folds, all, used), remark);
    }

    /// <summary>The earlier model's features, which keep their numbers, and then those that the options add.</summary>
    private FeatureSet Requested(ILinearOptions options, Model? statesFrom)
    {
        int[] columns = [.. (earlier?.Schema.Features ?? []).Union(options.Features ?? [])];
        var added = (options.WordLists ?? new Dictionary<string, IReadOnlyList<string>>())
            .OrderBy(list => list.Key, StringComparer.Ordinal)
            .Select(list => WordList.Of(list.Key, list.Value));
        WordList[] lists = [.. added.Concat(earlier?.Set.Lists ?? []).DistinctBy(list => list.Name)];
        OptionException.ThrowIf(
            statesFrom?.IsGenerative == false,
            "`statesFrom` takes an HMM, such as Baum-Welch learns."
        );
        var states = statesFrom is null ? earlier?.Set.States : new StateModel(statesFrom);
        string[] templates =
        [
            .. earlier?.Set.Templates.Select(template => template.Text) ?? [],
            .. BuiltInTemplates.For(columns, lists.Select(list => list.Name), states is not null),
            .. options.Templates ?? [],
        ];
        bool hasFunction = settings.Function is not null || earlier?.Set.HasFunction == true;
        OptionException.ThrowIf(
            options.Observe is [_, ..] && earlier?.Schema.Readings?.Columns.SequenceEqual(options.Observe) == false,
            "`observe` cannot change the columns of the `from` model."
        );
        var schema = new InputSchema(earlier?.Schema.Field, columns)
        {
            Readings = earlier?.Schema.Readings ?? ReadingSchema.Requested(options.Observe, withWords: true),
        };
        return new FeatureSet(templates, schema, lists, states, hasFunction, VectorFeatures.Of(vectors))
        {
            Reals = earlier?.Set.Reals,
        };
    }
}
