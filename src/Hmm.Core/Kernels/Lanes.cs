using System.Numerics;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>A vector of doubles of some width, so that a kernel is written once for every processor.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf Load(double* source);

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>this += left · right. In place, it compiles to one instruction.</summary>
    void AddProduct(TSelf left, TSelf right);

    void Store(double* destination);

    double Sum();
}

/// <summary>Eight lanes, for AVX-512, which <see cref="Vector{T}"/> does not use unless configured to.</summary>
internal unsafe struct WideLanes(Vector512<double> lanes) : ILanes<WideLanes>
{
    private Vector512<double> lanes = lanes;

    public static bool Supported => Vector512.IsHardwareAccelerated;

    public static int Count => Vector512<double>.Count;

    public static WideLanes operator +(WideLanes left, WideLanes right) => new(left.lanes + right.lanes);

    public static WideLanes operator *(WideLanes left, WideLanes right) => new(left.lanes * right.lanes);

    public static WideLanes Load(double* source) => new(Vector512.Load(source));

    public static WideLanes Broadcast(double value) => new(Vector512.Create(value));

    public static WideLanes Max(WideLanes left, WideLanes right) => new(Vector512.MaxNative(left.lanes, right.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(WideLanes left, WideLanes right) =>
        lanes = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, lanes);

    public readonly void Store(double* destination) => lanes.Store(destination);

    public readonly double Sum() => Vector256.Sum(lanes.GetLower() + lanes.GetUpper());
}

/// <summary>The runtime's own width: four lanes with AVX2, two on Arm.</summary>
internal unsafe struct NativeLanes(Vector<double> lanes) : ILanes<NativeLanes>
{
    private Vector<double> lanes = lanes;

    public static int Count => Vector<double>.Count;

    public static NativeLanes operator +(NativeLanes left, NativeLanes right) => new(left.lanes + right.lanes);

    public static NativeLanes operator *(NativeLanes left, NativeLanes right) => new(left.lanes * right.lanes);

    public static NativeLanes Load(double* source) => new(Vector.Load(source));

    public static NativeLanes Broadcast(double value) => new(Vector.Create(value));

    public static NativeLanes Max(NativeLanes left, NativeLanes right) =>
        new(Vector.MaxNative(left.lanes, right.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(NativeLanes left, NativeLanes right) =>
        lanes = Vector.MultiplyAddEstimate(left.lanes, right.lanes, lanes);

    public readonly void Store(double* destination) => lanes.Store(destination);

    public readonly double Sum() => Vector.Sum(lanes);
}
