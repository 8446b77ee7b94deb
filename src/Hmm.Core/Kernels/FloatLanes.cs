using System.Numerics;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>As <see cref="ILanes{TSelf}"/>, for floats.</summary>
internal unsafe interface IFloatLanes<TSelf>
    where TSelf : struct, IFloatLanes<TSelf>
{
    static abstract int Count { get; }

    static abstract implicit operator TSelf(float value);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Load(float* source);

    /// <summary>left · right + addend.</summary>
    static abstract TSelf Fuse(TSelf left, TSelf right, TSelf addend);

    /// <summary>this += left · right. In place, it compiles to one instruction.</summary>
    void AddProduct(TSelf left, TSelf right);

    float Sum();

    TSelf Clamp(TSelf least, TSelf most);

    TSelf Sqrt();

    void Store(float* destination);
}

/// <summary>Sixteen lanes, for AVX-512.</summary>
internal unsafe struct WideFloats(Vector512<float> all) : IFloatLanes<WideFloats>
{
    private Vector512<float> all = all;

    public static int Count => Vector512<float>.Count;

    public static implicit operator WideFloats(float value) => new(Vector512.Create(value));

    public static WideFloats operator +(WideFloats left, WideFloats right) => new(left.all + right.all);

    public static WideFloats operator -(WideFloats left, WideFloats right) => new(left.all - right.all);

    public static WideFloats operator *(WideFloats left, WideFloats right) => new(left.all * right.all);

    public static WideFloats operator /(WideFloats left, WideFloats right) => new(left.all / right.all);

    public static WideFloats Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideFloats Fuse(WideFloats left, WideFloats right, WideFloats addend) =>
        new(Vector512.MultiplyAddEstimate(left.all, right.all, addend.all));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(WideFloats left, WideFloats right) =>
        all = Vector512.MultiplyAddEstimate(left.all, right.all, all);

    public readonly float Sum() => Vector256.Sum(all.GetLower() + all.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly WideFloats Clamp(WideFloats least, WideFloats most) =>
        new(Vector512.ClampNative(all, least.all, most.all));

    public readonly WideFloats Sqrt() => new(Vector512.Sqrt(all));

    public readonly void Store(float* destination) => all.Store(destination);
}

/// <summary>The runtime's own width: eight lanes with AVX2, four on Arm.</summary>
internal unsafe struct NativeFloats(Vector<float> all) : IFloatLanes<NativeFloats>
{
    private Vector<float> all = all;

    public static int Count => Vector<float>.Count;

    public static implicit operator NativeFloats(float value) => new(Vector.Create(value));

    public static NativeFloats operator +(NativeFloats left, NativeFloats right) => new(left.all + right.all);

    public static NativeFloats operator -(NativeFloats left, NativeFloats right) => new(left.all - right.all);

    public static NativeFloats operator *(NativeFloats left, NativeFloats right) => new(left.all * right.all);

    public static NativeFloats operator /(NativeFloats left, NativeFloats right) => new(left.all / right.all);

    public static NativeFloats Load(float* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeFloats Fuse(NativeFloats left, NativeFloats right, NativeFloats addend) =>
        new(Vector.MultiplyAddEstimate(left.all, right.all, addend.all));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(NativeFloats left, NativeFloats right) =>
        all = Vector.MultiplyAddEstimate(left.all, right.all, all);

    public readonly float Sum() => Vector.Sum(all);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly NativeFloats Clamp(NativeFloats least, NativeFloats most) =>
        new(Vector.ClampNative(all, least.all, most.all));

    public readonly NativeFloats Sqrt() => new(Vector.SquareRoot(all));

    public readonly void Store(float* destination) => all.Store(destination);
}
