using System.Numerics.Tensors;

namespace Hmm.Training.Optimisation;

/// <summary>
/// Minimises loss + l1 · Σ|w| + l2 · Σw² by L-BFGS, kept within an orthant for l1 (Andrew and Gao's OWL-QN).
/// </summary>
/// <remarks>
/// It is told each loss and answers with the next point to try, so a search can span rounds and processes.
/// </remarks>
/// <param name="l1">The weight of the absolute values.</param>
/// <param name="l2">The weight of the squares.</param>
/// <param name="scales">A guess at the inverse Hessian's diagonal, up to a factor.</param>
internal sealed class OwlQn(float l1, float l2, float[] scales) : IPackable
{
    private const int Memory = 6;

    /// <summary>The share of the decrease that the slope promises which a step must deliver.</summary>
    private const double Armijo = 1e-4;

    private const int MaxBacktracks = 20;

    private readonly List<Pair> history = [];
    private float[] gradient = []; // at Weights, with the l2 term
    private float[] slope = []; // that with l1's: the steepest ascent that stays in an orthant
    private float[] direction = [];
    private float step;
    private int backtracks;

    /// <summary>The best point so far.</summary>
    public float[] Weights { get; private set; } = [];

    /// <summary>The penalised loss there.</summary>
    public double Value { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether no step from the best point lowers the loss by more than rounding does.</summary>
    public bool IsStuck =>
        backtracks >= MaxBacktracks || (backtracks == 0 && !direction.AsSpan().ContainsAnyExcept(0));

    public static OwlQn Unpack(Unpacker unpacker)
    {
        var optimiser = new OwlQn(unpacker.Value<float>(), unpacker.Value<float>(), unpacker.Array<float>())
        {
            Weights = unpacker.Array<float>(),
            Value = unpacker.Value<double>(),
            gradient = unpacker.Array<float>(),
            step = unpacker.Value<float>(),
            backtracks = unpacker.Value<int>(),
        };
        while (unpacker.Flag())
        {
            optimiser.history.Add(new Pair(unpacker.Array<float>(), unpacker.Array<float>(), unpacker.Value<float>()));
        }

        if (optimiser.Weights.Length > 0)
        {
            optimiser.FindSlope();
            optimiser.FindDirection();
        }

        return optimiser;
    }

    public void Pack(Packer packer)
    {
        packer.Value(l1);
        packer.Value(l2);
        packer.Array<float>(scales);
        packer.Array<float>(Weights);
        packer.Value(Value);
        packer.Array<float>(gradient);
        packer.Value(step);
        packer.Value(backtracks);
        history.ForEach(packer.Optional);
        packer.Flag(false);
    }

    /// <summary>Takes the loss at a point that was tried. Its gradient becomes the optimiser's own.</summary>
    /// <returns>Whether the point is the new best.</returns>
    public bool Tell(float[] tried, double loss, float[] lossGradient)
    {
        var (penalty, promised) = Measure(tried);
        if (Weights.Length > 0 && !(loss + penalty <= Value + (Armijo * promised)))
        {
            (step, backtracks) = (step * 0.4f, backtracks + 1);
            return false;
        }

        TensorPrimitives.MultiplyAdd<float>(tried, 2 * l2, lossGradient, lossGradient);
        Remember(tried, lossGradient);
        (Weights, gradient, Value, backtracks) = (tried, lossGradient, loss + penalty, 0);
        FindSlope();
        FindDirection();
        step = history.Count > 0 ? 1 : 1 / Math.Max(1e-10f, TensorPrimitives.Norm<float>(direction));
        return true;
    }

    /// <summary>The next point to try. With l1, a weight that would change its sign stops at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Ask()
    {
        float[] next = GC.AllocateUninitializedArray<float>(Weights.Length);
        TensorPrimitives.MultiplyAdd<float>(direction, step, Weights, next);
        if (l1 > 0)
        {
            Orthant.Confine(next, Weights, slope);
        }

        return next;
    }

    /// <returns>The penalty at a point, and the change that the slope promises on the way there.</returns>
    private (double Penalty, double Promised) Measure(float[] point)
    {
        // Floats are summed in short runs, and the runs as doubles, since the line search compares small differences.
        const int Run = 1024;
        Span<float> moved = stackalloc float[Run];
        var (penalty, promised) = (0.0, 0.0);
        for (int start = 0; start < point.Length; start += Run)
        {
            var part = point.AsSpan(start, Math.Min(Run, point.Length - start));
            penalty +=
                (l1 * TensorPrimitives.SumOfMagnitudes<float>(part))
                + (l2 * TensorPrimitives.SumOfSquares<float>(part));
            if (Weights.Length > 0)
            {
                TensorPrimitives.Subtract<float>(part, Weights.AsSpan(start, part.Length), moved);
                promised += TensorPrimitives.Dot<float>(moved[..part.Length], slope.AsSpan(start, part.Length));
            }
        }

        return (penalty, promised);
    }

    private void Remember(float[] weights, float[] newGradient)
    {
        if (Weights.Length == 0)
        {
            return;
        }

        var (moved, change, _) =
            history.Count == Memory ? history[0] : new Pair(new float[weights.Length], new float[weights.Length], 0);
        history.RemoveRange(0, history.Count == Memory ? 1 : 0);
        TensorPrimitives.Subtract<float>(weights, Weights, moved);
        TensorPrimitives.Subtract<float>(newGradient, gradient, change);
        if (l1 > 0)
        {
            Orthant.IgnoreUnmoved(change, moved);
        }

        if (TensorPrimitives.Dot<float>(moved, change) is > 1e-20f and float curvature)
        {
            history.Add(new Pair(moved, change, curvature));
        }
    }

    private void FindSlope()
    {
        slope = slope.Length == gradient.Length ? slope : new float[gradient.Length];
        Orthant.Slope(gradient, Weights, l1, slope);
    }

    /// <summary>
    /// direction = -(the inverse Hessian that the history implies) · slope, by the two-loop recursion.
    /// </summary>
    private void FindDirection()
    {
        direction = direction.Length == slope.Length ? direction : new float[slope.Length];
        float[] shares = new float[history.Count];
        float factor = 1;
        if (history.Count > 0)
        {
            TensorPrimitives.Multiply<float>(history[^1].Change, scales, direction);
            factor = history[^1].Curvature / TensorPrimitives.Dot<float>(direction, history[^1].Change);
        }

        TensorPrimitives.Negate<float>(slope, direction);
        for (int i = history.Count - 1; i >= 0; i--)
        {
            shares[i] = TensorPrimitives.Dot<float>(history[i].Moved, direction) / history[i].Curvature;
            TensorPrimitives.MultiplyAdd<float>(history[i].Change, -shares[i], direction, direction);
        }

        TensorPrimitives.Multiply<float>(direction, scales, direction);
        TensorPrimitives.Multiply<float>(direction, factor, direction);
        for (int i = 0; i < history.Count; i++)
        {
            float back = TensorPrimitives.Dot<float>(history[i].Change, direction) / history[i].Curvature;
            TensorPrimitives.MultiplyAdd<float>(history[i].Moved, shares[i] - back, direction, direction);
        }
    }

    /// <summary>One step, the change in the gradient over it, and their product.</summary>
    private sealed record Pair(float[] Moved, float[] Change, float Curvature) : IPackable
    {
        public void Pack(Packer packer)
        {
            packer.Array<float>(Moved);
            packer.Array<float>(Change);
            packer.Value(Curvature);
        }
    }
}
