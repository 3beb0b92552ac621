using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pnt;

/// <summary>
/// Asks Linux for 2 MiB pages. The first touch of small pages can cost more than a whole solve, above all in a virtual machine.
/// This file is compiled into each project that allocates large arrays.
/// </summary>
internal static partial class HugePages
{
    public const int Size = 2 << 20;

    private const int AdviseHugePages = 14;

    /// <summary>An uninitialized array.</summary>
    public static T[] Array<T>(int length)
        where T : unmanaged
    {
        long bytes = (long)length * Unsafe.SizeOf<T>();
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: bytes > Size);
        if (bytes > Size)
        {
            nint start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
            nint first = (start + Size - 1) & -Size;
            Advise(first, (start + bytes - first) & -Size);
        }

        return array;
    }

    /// <summary>Marks a range of whole huge pages. A refusal only costs speed.</summary>
    public static void Advise(nint start, long bytes)
    {
        if (OperatingSystem.IsLinux() && bytes > 0)
        {
            _ = Advise(start, (nuint)bytes, AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
