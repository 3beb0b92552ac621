using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>A <see cref="Vector{T}"/> of doubles: AVX2, SSE, NEON, or the runtime's software fallback.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct LanesNative(Vector<double> value) : ILanes<LanesNative>
{
    private Vector<double> _value = value;

    public static int Count => Vector<double>.Count;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    public static LanesNative Indices => new(Vector<double>.Indices);

    private static bool IsAvx2 => Avx2.IsSupported && Vector<double>.Count == 4;

    [MethodImpl(AggressiveInlining)]
    public static LanesNative operator +(LanesNative left, LanesNative right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative operator -(LanesNative left, LanesNative right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative operator *(LanesNative left, LanesNative right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative operator /(LanesNative left, LanesNative right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Broadcast(double value) => new(new Vector<double>(value));

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Load(double* source) => new(Vector.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* destination, LanesNative value) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative MultiplyAdd(LanesNative left, LanesNative right, LanesNative addend) =>
        new(Vector.MultiplyAddEstimate(left._value, right._value, addend._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref LanesNative sum, LanesNative left, LanesNative right) =>
        sum._value = Vector.MultiplyAddEstimate(left._value, right._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Clamp(LanesNative value, LanesNative low, LanesNative high) =>
        new(Vector.MinNative(Vector.MaxNative(value._value, low._value), high._value));

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Max(LanesNative left, LanesNative right) => new(Vector.MaxNative(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Sqrt(LanesNative value) => new(Vector.SquareRoot(value._value));

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Log(LanesNative value) => new(Vector.Log(value._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(LanesNative value) => Vector.Sum(value._value);

    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride)
    {
        for (int row = 0; row < Count; row++)
        {
            for (int column = 0; column < Count; column++)
            {
                destination[column * destinationStride + row] = source[row * sourceStride + column];
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static LanesNative Bracket(double* table, LanesNative position, out LanesNative below, out LanesNative above)
    {
        if (IsAvx2)
        {
            // Four loads of a pair each beat two gathers.
            Vector128<int> index = Avx.ConvertToVector128Int32WithTruncation(position._value.AsVector256());
            var even = Vector256.Create(Vector128.Load(table + index[0]), Vector128.Load(table + index[2]));
            var odd = Vector256.Create(Vector128.Load(table + index[1]), Vector128.Load(table + index[3]));
            below = new(Avx.UnpackLow(even, odd).AsVector());
            above = new(Avx.UnpackHigh(even, odd).AsVector());
        }
        else
        {
            Vector<double> low = default;
            Vector<double> high = default;
            for (int lane = 0; lane < Count; lane++)
            {
                double* pair = table + (int)position._value[lane];
                low = low.WithElement(lane, pair[0]);
                high = high.WithElement(lane, pair[1]);
            }

            below = new(low);
            above = new(high);
        }

        return new(position._value - Vector.Floor(position._value));
    }

    [MethodImpl(AggressiveInlining)]
    public static LanesNative InterpolateRising(double* table, LanesNative position, int rise) =>
        MultiplyAdd(Bracket(table, position, out LanesNative below, out LanesNative above), above - below, below);
}
