namespace Hmm.Training;

/// <summary>Finds the scale at which a model is as sure as it is right, on text that it has not learnt.</summary>
internal sealed class Calibration : IPackable
{
    /// <summary>Text is held out in runs, since the words of a document come again within it.</summary>
    private const int RunTokens = 200;

    private const int OneRunIn = 25;

    /// <summary>The scales that are tried: from a quarter to 2.</summary>
    public static double[] Scales { get; } = [.. Enumerable.Range(-6, 10).Select(step => Math.Pow(2, step / 3.0))];

    /// <summary>[scale]: the sum of the tokens' largest marginals, less the number of those that are right.</summary>
    public double[] Gaps { get; private init; } = new double[Scales.Length];

    public long Tokens { get; set; }

    /// <summary>Whether the sentence that starts at this token of the corpus is held out.</summary>
    public static bool HoldsOut(long token) => token / RunTokens % OneRunIn == OneRunIn - 1;

    public static Calibration Unpack(Unpacker unpacker) =>
        new() { Gaps = unpacker.Array<double>(), Tokens = unpacker.Value<long>() };

    public void Pack(Packer packer)
    {
        packer.Array<double>(Gaps);
        packer.Value(Tokens);
    }

    public void Add(Calibration later)
    {
        System.Numerics.Tensors.TensorPrimitives.Add<double>(Gaps, later.Gaps, Gaps);
        Tokens += later.Tokens;
    }

    /// <returns>The scale at which the gap is 0; or null if too little was held out to tell.</returns>
    public double? Fit()
    {
        // Half an error more keeps a text with none from asking for certainty.
        double[] gaps = Array.ConvertAll(Gaps, gap => gap + 0.5);
        int above = Array.FindIndex(gaps, gap => gap > 0);
        return Tokens < RunTokens / 2 ? null
            : above < 0 ? Scales[^1]
            : above == 0 ? Scales[0]
            : double.Lerp(Scales[above], Scales[above - 1], gaps[above] / (gaps[above] - gaps[above - 1]));
    }
}
