namespace Hmm.Models.Counted;

/// <summary>
/// The textbook settings. With none of them, Hmm smooths in its own way.
/// </summary>
internal sealed record Smoothing(double? AddK, double[]? Weights, int? WordClasses) : IPackable
{
    public static Smoothing Default { get; } = new(null, null, null);

    public bool IsDefault => AddK is null && Weights is null && WordClasses is null;

    public static Smoothing Unpack(Unpacker unpacker)
    {
        double addK = unpacker.Value<double>();
        double[] weights = unpacker.Array<double>();
        int classes = unpacker.Value<int>();
        return new(addK >= 0 ? addK : null, weights.Length > 0 ? weights : null, classes > 0 ? classes : null);
    }

    public void Pack(Packer packer)
    {
        packer.Value(AddK ?? -1);
        packer.Array<double>(Weights);
        packer.Value(WordClasses ?? 0);
    }

    public void Validate(ModelKind kind)
    {
        int orders = kind == ModelKind.Trigram ? 3 : 2;
        OptionException.ThrowIf(AddK is not null && Weights is not null, "Give `addK` or `weights`, not both.");
        OptionException.ThrowIf(
            Weights is not null
                && (Weights.Length != orders || Math.Abs(Weights.Sum() - 1) > 1e-6),
            $"`weights` takes {orders} numbers, the unigram's first, that sum to 1."
        );
    }
}
