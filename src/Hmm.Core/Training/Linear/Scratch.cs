namespace Hmm.Training.Linear;

/// <summary>Tables of scores and errors by type, too large to allocate for every shard of every round.</summary>
internal sealed class Scratch
{
    private static readonly Pool<Scratch> Idle = new(() => new Scratch());

    private float[] scores = [];
    private float[] errors = [];

    /// <summary>Two more, by vector.</summary>
    public Scratch ForVectors => field ??= new();

    public static Pool<Scratch>.Loan Borrow() => Idle.Borrow();

    public (float[] Scores, float[] Errors) Zeros(long length)
    {
        Buffers.Grow(ref scores, length);
        Buffers.Grow(ref errors, length);
        Array.Clear(scores, 0, (int)length);
        Array.Clear(errors, 0, (int)length);
        return (scores, errors);
    }
}
