using System.Buffers;
using System.IO.MemoryMappedFiles;

namespace Pnt.IO;

/// <summary>Doubles read straight from the system's file cache. The view is never released, so no span of it can dangle.</summary>
internal sealed unsafe class MappedValues : MemoryManager<double>
{
    private readonly double* _values;
    private readonly int _count;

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
    }

    public override Span<double> GetSpan() => new(_values, _count);

    public override MemoryHandle Pin(int elementIndex = 0) => new(_values + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
