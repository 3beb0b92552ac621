using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>A <see cref="Vector{T}"/> of singles.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct SinglesNative(Vector<float> value) : ISingles<SinglesNative>
{
    private Vector<float> _value = value;

    public static int Count => Vector<float>.Count;

    public static SinglesNative Indices => new(Vector<float>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative operator +(SinglesNative left, SinglesNative right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative operator -(SinglesNative left, SinglesNative right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative operator *(SinglesNative left, SinglesNative right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative operator /(SinglesNative left, SinglesNative right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Broadcast(float value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Load(float* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(float* destination, SinglesNative value) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref SinglesNative sum, SinglesNative left, SinglesNative right) =>
        sum._value = Vector.MultiplyAddEstimate(left._value, right._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Max(SinglesNative left, SinglesNative right) => new(Vector.MaxNative(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Abs(SinglesNative value) => new(Vector.Abs(value._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Bits(SinglesNative value) => new(Vector.ConvertToSingle(Vector.AsVectorInt32(value._value)));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative MultiplyAdd(SinglesNative left, SinglesNative right, SinglesNative addend) =>
        new(Vector.MultiplyAddEstimate(left._value, right._value, addend._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Clamp(SinglesNative value, SinglesNative low, SinglesNative high) =>
        new(Vector.MinNative(Vector.MaxNative(value._value, low._value), high._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Sqrt(SinglesNative value) => new(Vector.SquareRoot(value._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Fraction(SinglesNative value) => new(value._value - Vector.Floor(value._value));

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative Split(SinglesNative value, int* offsets, int start)
    {
        Vector<int> whole = Vector.ConvertToInt32Native(value._value);
        ((whole << 4) + Vector.Create(start)).Store(offsets);
        return new(value._value - Vector.ConvertToSingle(whole));
    }

    [MethodImpl(AggressiveInlining)]
    public static SinglesNative InterpolateRising(float* table, SinglesNative position, int rise)
    {
        Vector<int> index = Vector.ConvertToInt32Native(position._value);
        Vector<float> below = default, above = default;
        if (Avx2.IsSupported && Count == 8 && rise <= 2)
        {
            Vector256<int> offset = index.AsVector256() - Avx2.BroadcastScalarToVector256(index.AsVector256().GetLower());
            float* window = table + index.ToScalar();
            below = Pick(window, offset, rise).AsVector();
            above = Pick(window + 1, offset, rise).AsVector();
        }
        else if (Avx2.IsSupported && Count == 8)
        {
            below = Avx2.GatherVector256(table, index.AsVector256(), sizeof(float)).AsVector();
            above = Avx2.GatherVector256(table + 1, index.AsVector256(), sizeof(float)).AsVector();
        }
        else
        {
            for (int lane = 0; lane < Count; lane++)
            {
                below = below.WithElement(lane, table[index[lane]]);
                above = above.WithElement(lane, table[index[lane] + 1]);
            }
        }

        return new(Vector.MultiplyAddEstimate(position._value - Vector.ConvertToSingle(index), above - below, below));
    }

    /// <summary>The entries at offsets within one register, or within two.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Pick(float* window, Vector256<int> offset, int registers)
    {
        Vector256<float> first = Avx2.PermuteVar8x32(Vector256.Load(window), offset);
        return registers == 1
            ? first
            : Avx.BlendVariable(first, Avx2.PermuteVar8x32(Vector256.Load(window + 8), offset), (offset << 28).AsSingle());
    }
}
