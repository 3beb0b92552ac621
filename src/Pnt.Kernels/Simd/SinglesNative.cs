using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>A <see cref="Vector{T}"/> of singles.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct SinglesNative(Vector<float> value) : ISingles<SinglesNative>
{
    private Vector<float> _value = value;

    public static int Count => Vector<float>.Count;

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
}
