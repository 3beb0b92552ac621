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
}
