using System.Buffers;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Pnt.IO;

/// <summary>
/// Doubles read straight from the system's file cache. Only its user can know that no span is left, so no finalizer frees it.
/// </summary>
internal sealed unsafe class MappedValues : MemoryManager<double>
{
    private readonly double* _values;
    private readonly int _count;
    private MemoryMappedViewAccessor? _view;

    public MappedValues(FileStream file, long offset, int count)
    {
        using var map = MemoryMappedFile.CreateFromFile(
            file,
            null,
            0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true);
        MemoryMappedViewAccessor view = map.CreateViewAccessor(offset, (long)count * sizeof(double), MemoryMappedFileAccess.Read);
        byte* start = null;
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        _values = (double*)(start + view.PointerOffset);
        _count = count;
        _view = view;
    }

    private double* Values => _view is null ? throw new ObjectDisposedException(nameof(DenseArray)) : _values;

    /// <summary>Does nothing to values that are not mapped.</summary>
    public static void Release(ReadOnlyMemory<double> values)
    {
        if (MemoryMarshal.TryGetMemoryManager(values, out MappedValues? mapped))
        {
            mapped.Dispose(disposing: true);
        }
    }

    public override Span<double> GetSpan() => new(Values, _count);

    public override MemoryHandle Pin(int elementIndex = 0) => new(Values + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
        using MemoryMappedViewAccessor? view = Interlocked.Exchange(ref _view, null);
        view?.SafeMemoryMappedViewHandle.ReleasePointer();
    }
}
