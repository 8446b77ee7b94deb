using Hmm.Models.Markov;

namespace Hmm.Models.Readings;

/// <summary>A first-order HMM over rows of numbers, with no stop. A tag may be a chain of several states.</summary>
internal sealed class ReadingModel(TagSet tags, InputSchema schema, TransitionMatrix chain, ReadingEmissions emissions)
    : FirstOrderModel<ReadingEmissions>(tags, schema, chain, emissions)
{
    public const byte Number = 4;

    public override byte Family => Number;

    public override TagSet States => field ??= Tags.WithStates(Emissions.States.Length / Tags.Count);

    /// <summary>States that were counted from tags have those tags' meaning.</summary>
    public override bool HasLatentStates => !IsSupervised;

    public bool IsSupervised { get; init; }

    private IReadOnlyList<string> Columns => Schema.Readings!.Columns;

    public static ReadingModel Unpack(Unpacker unpacker, TagSet tags, InputSchema schema)
    {
        var (states, supervised) = (unpacker.Value<int>(), unpacker.Flag());
        Unpacker.Require(states is > 0 and <= TagSet.Limit && states % tags.Count == 0, "states");
        Unpacker.Require(schema.Readings is not null, "columns");
        var chain = new TransitionMatrix(Table(unpacker), Stops: false) { Counts = unpacker.Optional(Table) };
        var emissions = ReadingEmissions.Unpack(unpacker, states, schema.Readings.Columns.Count);
        return new ReadingModel(tags, schema, chain, emissions) { IsSupervised = supervised };

        Matrix Table(Unpacker packed) => UnpackSteps(packed, states);
    }

    public override void Pack(Packer packer)
    {
        packer.Value(States.Count);
        packer.Flag(IsSupervised);
        Chain.Probabilities.Pack(packer);
        packer.Optional(Chain.Counts);
        Emissions.Pack(packer);
    }

    public override HiddenMarkovModel With(MarkovChain chain, Emissions emissions) =>
        new ReadingModel(Tags, Schema, (TransitionMatrix)chain, (ReadingEmissions)emissions)
        {
            IsSupervised = IsSupervised,
        };

    public override ParameterTables Tables() =>
        base.Tables() with
        {
            Densities =
                from state in States.Names.Zip(Emissions.States)
                from part in state.Second.Index()
                from row in RowsOf(state.First, part.Index + 1, part.Item)
                select row,
        };

    public override IReadOnlyList<StateSummary> Summarise()
    {
        return [.. base.Summarise().Select(WithMoments)];

        StateSummary WithMoments(StateSummary summary, int state)
        {
            var moments = Columns.Select((_, column) => Emissions.Moments(state, column)).ToList();
            return summary with
            {
                Means = moments.ConvertAll(column => column.Mean),
                Spreads = moments.ConvertAll(column => column.Spread),
            };
        }
    }

    /// <summary>In a mixture, each name has the component's number before it, and there is a weight too.</summary>
    private IEnumerable<WeightRow> RowsOf(string state, int number, Component component)
    {
        string prefix = Emissions.Mixtures > 1 ? $"{number}:" : "";
        var rows =
            from row in component.Density.Parameters()
            let other = row.Other is { } second ? $",{Columns[second]}" : ""
            select new WeightRow($"{prefix}{row.Name}[{Columns[row.Column]}{other}]", state, row.Value);
        return prefix.Length > 0 ? rows.Prepend(new WeightRow($"{prefix}weight", state, component.Weight)) : rows;
    }
}
