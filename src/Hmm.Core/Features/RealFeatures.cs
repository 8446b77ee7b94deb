using System.Text;

namespace Hmm.Features;

/// <summary>Makes a token's readings into features with real values, in units of the training data's spread.</summary>
/// <remarks>
/// Each column gives its value, its square, its neighbours' values, and whether it is missing. With the square, a
/// linear model can tell apart whatever diagonal Gaussians can. Last comes a 1, for each tag's own weight.
/// </remarks>
internal sealed class RealFeatures(IReadOnlyList<string> columns, ColumnScale[] scales) : IPackable
{
    /// <summary>A reading counts as at most this many spreads out, so that a wild one cannot outvote all.</summary>
    private const double Furthest = 6;

    private static readonly string[] Kinds = ["[0]", "[0]²", "[-1]", "[1]", "[0] missing"];

    public int Count => (Kinds.Length * scales.Length) + 1;

    /// <summary>The features' names, which are their values in a <see cref="FeatureIndex"/>.</summary>
    public IEnumerable<string> Names =>
        columns.SelectMany(column => Kinds.Select(kind => $"reading {column}{kind}")).Append("⟨every row⟩");

    public static RealFeatures Unpack(Unpacker unpacker, IReadOnlyList<string> columns)
    {
        var scales = unpacker.Array<ColumnScale>(columns.Count);
        Unpacker.Require(scales.All(scale => double.IsFinite(scale.Centre) && scale.Spread > 0), "scales");
        return new RealFeatures(columns, scales);
    }

    public void Pack(Packer packer) => packer.Array<ColumnScale>(scales);

    /// <summary>Each feature's key, given what numbers the values.</summary>
    public FeatureKey[] Keys(ValueId valueId) =>
        [.. Names.Select(name => new FeatureKey(FeatureSet.Custom, valueId(Encoding.UTF8.GetBytes(name)), 0, 0))];

    /// <summary>Fills in the features of each row of one sentence. At its ends, a row is its own neighbour.</summary>
    public void Read(ReadOnlySpan<double> readings, Span<float> values)
    {
        int width = scales.Length;
        for (int cell = 0, at = 0; cell < readings.Length; cell++)
        {
            var scale = scales[cell % width];
            int next = cell + width < readings.Length ? cell + width : cell;
            double own = scale.Standardise(readings[cell], Furthest);
            values[at++] = (float)own;
            values[at++] = double.IsNaN(readings[cell]) ? 0 : (float)((own * own) - 1) / 2;
            values[at++] = (float)scale.Standardise(readings[cell >= width ? cell - width : cell], Furthest);
            values[at++] = (float)scale.Standardise(readings[next], Furthest);
            values[at++] = double.IsNaN(readings[cell]) ? 1 : 0;
            if (cell % width == width - 1)
            {
                values[at++] = 1;
            }
        }
    }
}
