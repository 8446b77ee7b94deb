using System.Numerics.Tensors;
using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>The weights of the real-valued features as a full table, [feature, tag]; or their gradient.</summary>
/// <param name="rows">Each one's number in the layout, or -1 if it has no weights.</param>
internal sealed class RealWeights(WeightLayout layout, int[] rows)
{
    private readonly float[] table = new float[rows.Length * layout.Width];

    public float[] Table => table;

    public static int[] RowsOf(FeatureSet set, FeatureIndex index) =>
        Array.ConvertAll(set.Reals?.Keys(index.Values.Find) ?? [], index.Find);

    public RealWeights From(float[] weights)
    {
        foreach (var (feature, row) in rows.Index().Where(row => row.Item >= 0))
        {
            layout.Gather(layout.Place(row), weights, Row(feature));
        }

        return this;
    }

    public void AddTo(float[] gradient)
    {
        foreach (var (feature, row) in rows.Index().Where(row => row.Item >= 0))
        {
            layout.Scatter(layout.Place(row), Row(feature), gradient);
        }
    }

    /// <summary>Takes this gradient's step: each weight += its scale · rate · its value here.</summary>
    public void Move(float[] weights, float[] scales, float rate)
    {
        for (int feature = 0; feature < rows.Length; feature++)
        {
            var row = rows[feature] < 0 ? default : layout.Place(rows[feature]);
            for (int place = row.Start; place < row.End; place++)
            {
                weights[place] += scales[place] * rate * table[(feature * layout.Width) + layout.Columns[place]];
            }
        }
    }

    /// <summary>scores += values · table.</summary>
    public void Score(ReadOnlySpan<float> values, Span<float> scores)
    {
        for (int feature = 0; feature < values.Length; feature++)
        {
            TensorPrimitives.MultiplyAdd<float>(Row(feature), values[feature], scores, scores);
        }
    }

    /// <summary>table += values ⊗ errors.</summary>
    public void Accumulate(ReadOnlySpan<float> values, ReadOnlySpan<float> errors)
    {
        for (int feature = 0; feature < values.Length; feature++)
        {
            TensorPrimitives.MultiplyAdd(errors, values[feature], Row(feature), Row(feature));
        }
    }

    private Span<float> Row(int feature) => table.AsSpan(feature * layout.Width, layout.Width);
}
