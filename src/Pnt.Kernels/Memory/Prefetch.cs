using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Pnt.Kernels;

/// <summary>Hints to the cache. Any address is allowed, and other CPUs ignore them.</summary>
internal static unsafe class Prefetch
{
    /// <summary>An array of this many doubles is likely to be in the second-level caches already.</summary>
    public const int CachedLength = 1 << 16;

    /// <summary>Into the first-level cache, for use within a few hundred cycles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Near(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>Into the second-level cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Line(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Lines(double* first, nint stride, int count)
    {
        for (int i = 0; i < count; i++, first += stride)
        {
            Line(first);
        }
    }
}
