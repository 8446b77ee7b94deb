namespace Hmm.Training.Optimisation;

/// <summary>
/// What an l1 penalty asks of a smooth optimiser. While no weight changes its sign, the penalty is linear.
/// </summary>
internal static class Orthant
{
    /// <summary>
    /// The gradient with the penalty's. At 0 the penalty holds a weight back by up to l1 in either direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Slope(float[] gradient, float[] weights, float l1, float[] slope)
    {
        for (int i = 0; i < slope.Length; i++)
        {
            // Any weight but 0 is made so large that it decides the sign, with no branch to mispredict.
            slope[i] = gradient[i] + Clamp((weights[i] * 1e30f) - gradient[i], l1);
        }
    }

    /// <summary>Zeroes each weight that has left its side of 0, or has left 0 uphill.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Confine(float[] next, float[] weights, float[] slope)
    {
        for (int i = 0; i < next.Length; i++)
        {
            next[i] *= Branchless.Bit(next[i] * Clamp((weights[i] * 1e30f) - slope[i], 1) > 0);
        }
    }

    /// <summary>
    /// Forgets the change in the gradient of weights that stayed at 0, since it tells nothing of a step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void IgnoreUnmoved(float[] change, float[] moved)
    {
        for (int i = 0; i < change.Length; i++)
        {
            change[i] *= Branchless.Bit(moved[i] != 0);
        }
    }

    private static float Clamp(float value, float limit) => float.MinNative(float.MaxNative(value, -limit), limit);
}
