using System.Runtime.InteropServices;

namespace Pnt.Kernels;

/// <summary>
/// Takes and returns native memory in huge pages. Small blocks are cut from a shared page, which goes back with the last of them;
/// a solver's blocks come and go together, so little is stranded.
/// </summary>
internal static unsafe class NativePages
{
    private const int CacheLine = 64;
    private const int LargestShared = HugePages.Size / 2;

    private static readonly Lock Gate = new();

    // A shared page starts with the number of its users, which includes this class while it is being cut.
    private static byte* s_page;
    private static long s_used = HugePages.Size;
    private static long s_liveBytes;

    /// <summary>Bytes taken and not yet returned, in the whole process.</summary>
    public static long LiveBytes => Interlocked.Read(ref s_liveBytes);

    public static void* Allocate(long bytes)
    {
        void* block = bytes > LargestShared ? AllocatePages(bytes) : Cut((bytes / CacheLine + 1) * CacheLine);
        Interlocked.Add(ref s_liveBytes, bytes);
        return block;
    }

    public static void Free(void* block, long bytes)
    {
        Interlocked.Add(ref s_liveBytes, -bytes);
        if (bytes > LargestShared)
        {
            NativeMemory.AlignedFree(block);
        }
        else
        {
            Release((byte*)((nint)block & -HugePages.Size));
        }
    }

    /// <summary>Gives the system whatever the collector and the C library still hold of freed memory. It takes milliseconds.</summary>
    public static void ReturnFreed()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "malloc_trim", out nint trim))
        {
            ((delegate* unmanaged[Cdecl]<nuint, int>)trim)(0);
        }
    }

    private static void* AllocatePages(long bytes)
    {
        // A part of a page at the end stays in small pages, unless it is most of one.
        long whole = (bytes + HugePages.Size * 7L / 8) & -HugePages.Size;
        void* block = NativeMemory.AlignedAlloc(checked((nuint)Math.Max(whole, bytes)), HugePages.Size);
        HugePages.Advise((nint)block, whole);
        return block;
    }

    private static void* Cut(long bytes)
    {
        lock (Gate)
        {
            if (s_used + bytes > HugePages.Size)
            {
                byte* fresh = (byte*)AllocatePages(HugePages.Size);
                *(int*)fresh = 1;
                Release(s_page);
                s_page = fresh;
                s_used = CacheLine;
            }

            Interlocked.Increment(ref *(int*)s_page);
            s_used += bytes;
            return s_page + s_used - bytes;
        }
    }

    private static void Release(byte* page)
    {
        if (page is not null && Interlocked.Decrement(ref *(int*)page) == 0)
        {
            NativeMemory.AlignedFree(page);
        }
    }
}
