using Hmm.Storage;

namespace Hmm.Models.Counted;

/// <summary>
/// The textbook settings of <see cref="TrainOptions"/>. With none of them, Hmm smooths in its own way.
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
        return new Smoothing(
            addK >= 0 ? addK : null,
            weights.Length > 0 ? weights : null,
            classes > 0 ? classes : null
        );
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
        OptionException.ThrowIf(
            !IsDefault && kind is not (ModelKind.Bigram or ModelKind.Trigram),
            "--add-k, --weights and --word-classes are for --kind bigram and trigram."
        );
        OptionException.ThrowIf(AddK is not (null or (>= 0 and <= 1e9)), "--add-k must be a number from 0.");
        OptionException.ThrowIf(AddK is not null && Weights is not null, "Give --add-k or --weights, not both.");
        OptionException.ThrowIf(WordClasses < 1, "--word-classes must be at least 1.");
        OptionException.ThrowIf(
            Weights is not null
                && (Weights.Length != orders || Weights.Any(w => !(w >= 0)) || Math.Abs(Weights.Sum() - 1) > 1e-6),
            $"--weights takes {orders} numbers, the unigram's first, that are not negative and sum to 1."
        );
    }
}
