using System.Numerics;
using System.Runtime.Intrinsics;

namespace Pnt.Kernels;

/// <summary>The vector unit that the kernels run on.</summary>
public static class Simd
{
    /// <summary>Doubles in a cache line, which is also the widest register.</summary>
    internal const int Line = 8;

    /// <summary>A lookup loads two whole registers from its first position on.</summary>
    internal const int TablePadding = 2 * Line;

    /// <summary>Singles in a cache line.</summary>
    internal const int SingleLine = 2 * Line;

    /// <summary>An interpolation of singles loads two whole registers from the entry after its first.</summary>
    internal const int RisingPadding = 3 * SingleLine;

    /// <summary>Positions that rise by no more than this are sure, in spite of rounding, to rise by at most 1.</summary>
    internal const double GentleRise = 0.999;

    /// <summary>The register width in use: 512, 256 or 128, or 64 without vector instructions.</summary>
    public static int VectorBits => IsWide ? 512 : Vector.IsHardwareAccelerated ? Vector<byte>.Count * 8 : 64;

    internal static bool IsWide => Vector512.IsHardwareAccelerated;

    internal static int Lanes => IsWide ? Lanes512.Count : LanesNative.Count;

    internal static int SingleLanes => 2 * Lanes;

    internal static bool HasManyRegisters => IsWide || LanesNative.HasManyRegisters;

    internal static int RoundUp(int value, int multiple) => DivideUp(value, multiple) * multiple;

    internal static int DivideUp(int value, int divisor) => (int)(((long)value + divisor - 1) / divisor);

    /// <summary>A row stride of an odd number of cache lines, so that a column does not pile into one cache set.</summary>
    internal static int OddStride(int length) => (DivideUp(length, Line) | 1) * Line;
}
