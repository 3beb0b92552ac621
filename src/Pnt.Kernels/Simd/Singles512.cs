using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>Sixteen singles, on AVX-512.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct Singles512(Vector512<float> value) : ISingles<Singles512>
{
    private Vector512<float> _value = value;

    public static int Count => 16;

    public static Singles512 Indices => new(Vector512<float>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 operator +(Singles512 left, Singles512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 operator -(Singles512 left, Singles512 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 operator *(Singles512 left, Singles512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 operator /(Singles512 left, Singles512 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Broadcast(float value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Load(float* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(float* destination, Singles512 value) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Singles512 sum, Singles512 left, Singles512 right) =>
        sum._value = Avx512F.FusedMultiplyAdd(left._value, right._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Max(Singles512 left, Singles512 right) => new(Avx512F.Max(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Abs(Singles512 value) => new(Vector512.Abs(value._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Bits(Singles512 value) => new(Vector512.ConvertToSingle(value._value.AsInt32()));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 MultiplyAdd(Singles512 left, Singles512 right, Singles512 addend) =>
        new(Avx512F.FusedMultiplyAdd(left._value, right._value, addend._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Clamp(Singles512 value, Singles512 low, Singles512 high) =>
        new(Avx512F.Min(Avx512F.Max(value._value, low._value), high._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Sqrt(Singles512 value) => new(Vector512.Sqrt(value._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Fraction(Singles512 value) => new(value._value - Vector512.Floor(value._value));

    [MethodImpl(AggressiveInlining)]
    public static Singles512 Split(Singles512 value, int* offsets, int start)
    {
        Vector512<int> whole = Vector512.ConvertToInt32Native(value._value);
        ((whole << 4) + Vector512.Create(start)).Store(offsets);
        return new(value._value - Vector512.ConvertToSingle(whole));
    }

    [MethodImpl(AggressiveInlining)]
    public static Singles512 InterpolateRising(float* table, Singles512 position, int rise)
    {
        Vector512<int> index = Vector512.ConvertToInt32Native(position._value);
        Vector512<float> below, above;
        if (rise <= 2)
        {
            Vector512<int> offset = index - Vector512.Create(index.ToScalar());
            float* window = table + index.ToScalar();
            below = Avx512F.PermuteVar16x32x2(Vector512.Load(window), offset, Vector512.Load(window + 16));
            above = Avx512F.PermuteVar16x32x2(Vector512.Load(window + 1), offset, Vector512.Load(window + 17));
        }
        else
        {
            below = Vector512.Create(Avx2.GatherVector256(table, index.GetLower(), 4), Avx2.GatherVector256(table, index.GetUpper(), 4));
            table++;
            above = Vector512.Create(Avx2.GatherVector256(table, index.GetLower(), 4), Avx2.GatherVector256(table, index.GetUpper(), 4));
        }

        return new(Avx512F.FusedMultiplyAdd(position._value - Vector512.ConvertToSingle(index), above - below, below));
    }
}
