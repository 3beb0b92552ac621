using System.Runtime.InteropServices;

namespace Pnt.Kernels;

/// <summary>Takes and returns native memory, in huge pages where Linux offers them.</summary>
internal static unsafe partial class NativePages
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private static long s_liveBytes;

    /// <summary>Bytes taken and not yet returned, in the whole process.</summary>
    public static long LiveBytes => Interlocked.Read(ref s_liveBytes);

    public static void* Allocate(long bytes)
    {
        bool isHuge = bytes >= HugePage / 2 && OperatingSystem.IsLinux();
        int alignment = isHuge ? HugePage : CacheLine;
        nuint size = (nuint)((bytes + alignment - 1) / alignment * alignment);
        void* block = NativeMemory.AlignedAlloc(size, (nuint)alignment);
        if (isHuge)
        {
            // One fault instead of 512. A refusal only costs speed.
            _ = Advise(block, size, AdviseHugePages);
        }

        Interlocked.Add(ref s_liveBytes, bytes);
        return block;
    }

    public static void Free(void* block, long bytes)
    {
        NativeMemory.AlignedFree(block);
        Interlocked.Add(ref s_liveBytes, -bytes);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
