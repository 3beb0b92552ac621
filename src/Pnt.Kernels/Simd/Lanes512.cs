using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>Eight doubles, on AVX-512.</summary>
[method: MethodImpl(AggressiveInlining)]
internal unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private const byte EvenQuarters = 0b10_00_10_00;
    private const byte OddQuarters = 0b11_01_11_01;

    private Vector512<double> _value = value;

    public static int Count => 8;

    public static bool HasManyRegisters => true;

    public static Lanes512 Indices => new(Vector512<double>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(double* destination, Lanes512 value) => value._value.Store(destination);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Avx512F.FusedMultiplyAdd(left._value, right._value, addend._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes512 sum, Lanes512 left, Lanes512 right) =>
        sum._value = Avx512F.FusedMultiplyAdd(left._value, right._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Clamp(Lanes512 value, Lanes512 low, Lanes512 high) =>
        new(Avx512F.Min(Avx512F.Max(value._value, low._value), high._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Avx512F.Max(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Avx512F.Sqrt(value._value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Log(Lanes512 value) => new(Vector512.Log(value._value));

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value._value);

    public static void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride)
    {
        Interleave(source, sourceStride, out var even01, out var odd01);
        Interleave(source + 2 * sourceStride, sourceStride, out var even23, out var odd23);
        Interleave(source + 4 * sourceStride, sourceStride, out var even45, out var odd45);
        Interleave(source + 6 * sourceStride, sourceStride, out var even67, out var odd67);
        StoreQuarters(even01, even23, even45, even67, destination, 2 * destinationStride);
        StoreQuarters(odd01, odd23, odd45, odd67, destination + destinationStride, 2 * destinationStride);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Bracket(double* table, Lanes512 position, out Lanes512 below, out Lanes512 above)
    {
        Vector512<long> index = Avx512DQ.ConvertToVector512Int64WithTruncation(position._value);
        Vector512<long> offset = index - Avx512F.BroadcastScalarToVector512(index.GetLower().GetLower());

        // Neighbouring lanes mostly read neighbouring entries, and a permute of two registers is far cheaper than a gather.
        if (Vector512.LessThanAll(offset.AsUInt64(), Vector512.Create(Simd.TablePadding - 1UL)))
        {
            double* window = table + index.ToScalar();
            Vector512<double> low = Vector512.Load(window);
            Vector512<double> high = Vector512.Load(window + 8);
            below = new(Avx512F.PermuteVar8x64x2(low, offset, high));
            above = new(Avx512F.PermuteVar8x64x2(low, offset + Vector512<long>.One, high));
        }
        else
        {
            below = new(Gather(table, index));
            above = new(Gather(table + 1, index));
        }

        return new(position._value - Avx512DQ.ConvertToVector512Double(index));
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 InterpolateRising(double* table, Lanes512 position, int rise) =>
        MultiplyAdd(Bracket(table, position, out Lanes512 below, out Lanes512 above), above - below, below);

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Gather(double* table, Vector512<long> index) =>
        Vector512.Create(Avx2.GatherVector256(table, index.GetLower(), 8), Avx2.GatherVector256(table, index.GetUpper(), 8));

    [MethodImpl(AggressiveInlining)]
    private static void Interleave(double* rows, nint stride, out Vector512<double> even, out Vector512<double> odd)
    {
        Vector512<double> first = Vector512.Load(rows);
        Vector512<double> second = Vector512.Load(rows + stride);
        even = Avx512F.UnpackLow(first, second);
        odd = Avx512F.UnpackHigh(first, second);
    }

    /// <summary>Transposes four registers as a 4 × 4 block of pairs.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void StoreQuarters(
        Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, double* destination, nint stride)
    {
        Vector512<double> evenAb = Avx512F.Shuffle4x128(a, b, EvenQuarters);
        Vector512<double> oddAb = Avx512F.Shuffle4x128(a, b, OddQuarters);
        Vector512<double> evenCd = Avx512F.Shuffle4x128(c, d, EvenQuarters);
        Vector512<double> oddCd = Avx512F.Shuffle4x128(c, d, OddQuarters);
        Avx512F.Shuffle4x128(evenAb, evenCd, EvenQuarters).Store(destination);
        Avx512F.Shuffle4x128(oddAb, oddCd, EvenQuarters).Store(destination + stride);
        Avx512F.Shuffle4x128(evenAb, evenCd, OddQuarters).Store(destination + 2 * stride);
        Avx512F.Shuffle4x128(oddAb, oddCd, OddQuarters).Store(destination + 3 * stride);
    }
}
