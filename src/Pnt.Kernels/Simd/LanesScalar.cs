using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>One double, so that the end of an array runs through the same code as the rest.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct LanesScalar(double value) : ILanes<LanesScalar>
{
    private double _value = value;

    public static int Count => 1;

    public static bool HasManyRegisters => false;

    public static LanesScalar Indices => default;

    public static LanesScalar operator +(LanesScalar left, LanesScalar right) => new(left._value + right._value);

    public static LanesScalar operator -(LanesScalar left, LanesScalar right) => new(left._value - right._value);

    public static LanesScalar operator *(LanesScalar left, LanesScalar right) => new(left._value * right._value);

    public static LanesScalar operator /(LanesScalar left, LanesScalar right) => new(left._value / right._value);

    public static LanesScalar Broadcast(double value) => new(value);

    public static LanesScalar Load(double* source) => new(*source);

    public static void Store(double* destination, LanesScalar value) => *destination = value._value;

    [MethodImpl(AggressiveInlining)]
    public static LanesScalar MultiplyAdd(LanesScalar left, LanesScalar right, LanesScalar addend) =>
        new(double.MultiplyAddEstimate(left._value, right._value, addend._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref LanesScalar sum, LanesScalar left, LanesScalar right) =>
        sum._value = double.MultiplyAddEstimate(left._value, right._value, sum._value);

    public static LanesScalar Clamp(LanesScalar value, LanesScalar low, LanesScalar high) =>
        new(Math.Clamp(value._value, low._value, high._value));

    public static LanesScalar Max(LanesScalar left, LanesScalar right) => new(Math.Max(left._value, right._value));

    public static LanesScalar Sqrt(LanesScalar value) => new(Math.Sqrt(value._value));

    public static LanesScalar Log(LanesScalar value) => new(Math.Log(value._value));

    public static double Sum(LanesScalar value) => value._value;

    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride) => *destination = *source;

    public static LanesScalar Bracket(double* table, LanesScalar position, out LanesScalar below, out LanesScalar above)
    {
        int index = (int)position._value;
        below = new(table[index]);
        above = new(table[index + 1]);
        return new(position._value - index);
    }

    [MethodImpl(AggressiveInlining)]
    public static LanesScalar InterpolateRising(double* table, LanesScalar position, int rise) =>
        MultiplyAdd(Bracket(table, position, out LanesScalar below, out LanesScalar above), above - below, below);
}
