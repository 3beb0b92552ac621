using System.Runtime.InteropServices;

namespace Pnt.Kernels;

/// <summary>
/// Uninitialized native memory on a cache-line boundary. The system supplies a page when it is first written, so unused
/// room costs nothing. The owner must stay reachable while a pointer or span is in use.
/// </summary>
internal sealed unsafe class AlignedBuffer<T> : IDisposable
    where T : unmanaged
{
    private T* _pointer;

    public AlignedBuffer(long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        _pointer = (T*)NativePages.Allocate(checked(length * sizeof(T)));
        Length = length;
    }

    ~AlignedBuffer() => Free();

    public long Length { get; }

    public long Bytes => Length * sizeof(T);

    public T* Pointer
    {
        get
        {
            ObjectDisposedException.ThrowIf(_pointer is null, this);
            return _pointer;
        }
    }

    public Span<T> Span => new(Pointer, checked((int)Length));

    public Span<T> Slice(long start, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(start + length, Length);
        return new(Pointer + start, length);
    }

    public AlignedBuffer<T> Cleared()
    {
        NativeMemory.Clear(Pointer, (nuint)Bytes);
        return this;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        if (_pointer is not null)
        {
            NativePages.Free(_pointer, Bytes);
            _pointer = null;
        }
    }
}
