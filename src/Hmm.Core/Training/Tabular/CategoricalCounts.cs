namespace Hmm.Training.Tabular;

/// <summary>Expected emissions for every state, with rows for the words that the shards hold and no others.</summary>
/// <param name="words">The model's number for each row.</param>
/// <param name="counts">[row, state].</param>
/// <param name="vocabulary">How many words the model has.</param>
internal sealed class CategoricalCounts(int[] words, Matrix counts, int vocabulary) : Statistics
{
    private bool complete;
    private bool coarse;

    /// <summary>[word, state], for every word of the model.</summary>
    public Matrix Table
    {
        get
        {
            if (!complete)
            {
                var all = new Matrix(vocabulary, counts.Columns);
                MoveTo(all);
                (words, counts, complete, coarse) = ([.. Enumerable.Range(0, vocabulary)], all, true, false);
            }

            return counts;
        }
    }

    public static CategoricalCounts Unpack(Unpacker unpacker, int vocabulary) =>
        new(
            unpacker.Array<int>(),
            unpacker.Flag() ? CoarseCounts.Unpack(unpacker) : Matrix.Unpack(unpacker),
            vocabulary
        );

    /// <summary>Rounds the counts by <see cref="CoarseCounts"/>, if that is wanted.</summary>
    public CategoricalCounts Rounded(bool wanted)
    {
        if (wanted)
        {
            coarse = true;
            CoarseCounts.Round(counts);
        }

        return this;
    }

    public override void Pack(Packer packer)
    {
        packer.Array<int>(words);
        packer.Flag(coarse);
        if (coarse)
        {
            CoarseCounts.Pack(counts, packer);
            return;
        }

        counts.Pack(packer);
    }

    public override void Add(Statistics later) => ((CategoricalCounts)later).MoveTo(Table);

    private void MoveTo(Matrix total)
    {
        Rows.Scatter(counts, words, total);
        counts.Recycle();
    }
}
