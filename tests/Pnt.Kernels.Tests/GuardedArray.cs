using System.Runtime.InteropServices;

namespace Pnt.Kernels.Tests;

/// <summary>Doubles that touch an unreadable page at one end, so that a kernel that overruns them crashes the test run.</summary>
internal sealed unsafe partial class GuardedArray : IDisposable
{
    private const int NoAccess = 0;
    private const int ReadWrite = 3;

    private static readonly int Page = Environment.SystemPageSize;

    private readonly byte* _block;
    private readonly nuint _inner;
    private readonly double* _start;
    private readonly int _length;

    public GuardedArray(double[] values, bool guardsStart = false)
    {
        _length = values.Length;
        _inner = (nuint)Simd.RoundUp(_length * sizeof(double), Page);
        _block = (byte*)NativeMemory.AlignedAlloc(_inner + 2 * (nuint)Page, (nuint)Page);
        _start = guardsStart ? (double*)(_block + Page) : (double*)(_block + Page + _inner) - _length;
        values.CopyTo(Span);
        SetGuards(NoAccess);
    }

    public Span<double> Span => new(_start, _length);

    public void Dispose()
    {
        SetGuards(ReadWrite);
        NativeMemory.AlignedFree(_block);
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(void* address, nuint length, int protection);

    private void SetGuards(int protection)
    {
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(0, Protect(_block, (nuint)Page, protection));
            Assert.Equal(0, Protect(_block + Page + _inner, (nuint)Page, protection));
        }
    }
}
