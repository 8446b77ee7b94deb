using Hmm.Models.Markov;

namespace Hmm.Models.Counted;

/// <summary>
/// One order of a smoothed model: P(tag | context) = mass[context, tag] + backoff[context] · lower(tag).
/// </summary>
/// <param name="Counts">[context, tag]: how often each was seen.</param>
/// <param name="Mass">The probability that each of those cells has of its own.</param>
/// <param name="Backoff">The probability that each context leaves to the order below.</param>
internal sealed record Level(SparseRows Counts, SparseRows Mass, double[] Backoff) : IPackable
{
    /// <summary>Gives each context's relative frequencies a weight, and the rest to the order below.</summary>
    public static Level Weighted(SparseRows counts, Func<int, double> weight)
    {
        double[] totals = [.. Enumerable.Range(0, counts.Rows).Select(counts.Sum)];
        double[] weights = [.. totals.Select((total, context) => total > 0 ? weight(context) : 0)];
        var mass = counts.With(cell => weights[cell.Row] * cell.Value / totals[cell.Row]);
        return new Level(counts, mass, Array.ConvertAll(weights, own => 1 - own));
    }

    public static Level Unpack(Unpacker unpacker, int contexts, int tags)
    {
        var counts = SparseRows.Unpack(unpacker, contexts, tags + 1);
        return new Level(counts, counts.With(unpacker.Amounts(counts.AllValues.Length)), unpacker.Amounts(contexts));
    }

    public void Pack(Packer packer)
    {
        Counts.Pack(packer);
        packer.Amounts(Mass.AllValues);
        packer.Amounts(Backoff);
    }

    /// <summary>Turns the distribution of the order below into this order's.</summary>
    public void Refine(int context, Span<double> distribution)
    {
        Distribution.Scale(distribution, Backoff[context]);
        Mass.AddTo(context, 1, distribution);
    }
}

/// <summary>Smoothed tag transitions. Only the contexts and steps that were seen take any room.</summary>
/// <param name="Base">The distribution under the bigrams, the stop last.</param>
/// <param name="Bigrams">A context for each previous tag.</param>
/// <param name="Pairs">
/// [previous, before]: the pairs of tags that were seen. A cell's index is its trigram context.
/// </param>
/// <param name="Trigrams">Null in a first-order model.</param>
/// <param name="SkipsBigrams">Whether trigrams back off straight to the base, as with add-k.</param>
internal sealed record TransitionTable(
    double[] Base,
    Level Bigrams,
    SparseRows Pairs,
    Level? Trigrams,
    bool SkipsBigrams
) : MarkovChain, IPackable
{
    public int Tags => Base.Length - 1;
    public override bool SecondOrder => Trigrams is not null;

    public static TransitionTable Unpack(Unpacker unpacker, int tags)
    {
        double[] lowest = unpacker.Amounts(tags + 1);
        var bigrams = Level.Unpack(unpacker, tags + 1, tags);
        var pairs = SparseRows.Unpack(unpacker, tags + 1, tags + 1);
        var trigrams = unpacker.Flag() ? Level.Unpack(unpacker, pairs.AllValues.Length, tags) : null;
        return new TransitionTable(lowest, bigrams, pairs, trigrams, unpacker.Flag());
    }

    public void Pack(Packer packer)
    {
        packer.Amounts(Base);
        Bigrams.Pack(packer);
        Pairs.Pack(packer);
        packer.Optional(Trigrams);
        packer.Flag(SkipsBigrams);
    }

    public override double[] After(int previous)
    {
        double[] row = BaseAfter(previous);
        Bigrams.Refine(previous, row);
        return row;
    }

    public override double[] After(int before, int previous)
    {
        double[] row = Trigrams is not null && SkipsBigrams ? BaseAfter(previous) : After(previous);
        if (Trigrams is not null && Pairs.Find(previous, before) is >= 0 and int context)
        {
            Trigrams.Refine(context, row);
        }

        return row;
    }

    public override Transitions ToScores() =>
        new(
            Tags,
            previous =>
                Distribution.ToLogs(Trigrams is not null && SkipsBigrams ? BaseAfter(previous) : After(previous)),
            Trigrams is null
                ? null
                : (before, previous) =>
                    Pairs.Find(previous, before) < 0 ? null : Distribution.ToLogs(After(before, previous))
        );

    /// <summary>A row for every bigram that is possible, and for every trigram that was seen.</summary>
    public override IEnumerable<TransitionRow> Rows(TagSet tags)
    {
        for (int previous = 0; previous <= Tags; previous++)
        {
            double[] row = After(previous);
            for (int tag = 0; tag <= Tags; tag++)
            {
                if (row[tag] > 0)
                {
                    yield return Row(1, Tags, previous, tag, Bigrams.Counts[previous, tag], row[tag]);
                }
            }
        }

        foreach (var (context, pair) in Trigrams is null ? [] : Pairs.Cells().Index())
        {
            double[] row = After(pair.Column, pair.Row);
            foreach (int tag in Trigrams!.Counts.Columns(context).ToArray())
            {
                yield return Row(2, pair.Column, pair.Row, tag, Trigrams.Counts[context, tag], row[tag]);
            }
        }

        TransitionRow Row(int order, int before, int previous, int tag, double count, double probability) =>
            new(
                order,
                tags.NameOrBoundary(before),
                tags.NameOrBoundary(previous),
                tags.NameOrBoundary(tag),
                count,
                probability
            );
    }

    private double[] BaseAfter(int previous)
    {
        double[] row = Base.AsSpan().ToArray();
        if (previous == Tags)
        {
            // No sentence is empty.
            row[Tags] = 0;
            Distribution.Normalise(row);
        }

        return row;
    }
}
