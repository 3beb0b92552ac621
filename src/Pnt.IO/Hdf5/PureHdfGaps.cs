using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>
/// Three cases that PureHDF 2.2.0 would misread without a word: big-endian values, a checksum with no compression, and some
/// resizable datasets. Telling them takes its internals, so the package's version is pinned exactly.
/// </summary>
internal static class PureHdfGaps
{
    private const string Native = "PureHDF.VOL.Native.";

    static PureHdfGaps() => H5Filter.Register(new DetachedChecksum());

    /// <summary>Refuses what cannot be read rightly, and says whether the values are big-endian.</summary>
    public static bool Check(NativeDataset dataset)
    {
        if (
            dataset.Layout.Class == H5DataLayoutClass.Chunked
            && Layout(dataset).GetType().Name == "DataLayoutMessage4"
            && HasOtherChunkOrder(dataset))
        {
            throw Faults.Refused(
                "its chunks are indexed for growth in a way that cannot be read. Copy it first: h5repack -l CONTI in.h5 out.h5");
        }

        // The description is a record, and shows its byte order only in its text.
        return BitField(DataType(dataset)).ToString()!.Contains("ByteOrder = BigEndian", StringComparison.Ordinal);
    }

    /// <summary>Newer files count chunks over the largest shape allowed, with any one unlimited axis first.</summary>
    private static bool HasOtherChunkOrder(NativeDataset dataset)
    {
        var (lengths, limits, chunks) = (dataset.Space.Dimensions, dataset.Space.MaxDimensions, dataset.Layout.Chunks);
        return limits.Count(limit => limit == ulong.MaxValue) < 2
            && Enumerable
                .Range(1, Math.Max(0, lengths.Length - 1))
                .Any(axis => (limits[axis] - 1) / chunks[axis] != (lengths[axis] - 1) / chunks[axis]);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_InternalDataLayout")]
    [return: UnsafeAccessorType(Native + "DataLayoutMessage, PureHDF")]
    private static extern object Layout(NativeDataset dataset);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_InternalDataType")]
    [return: UnsafeAccessorType(Native + "DatatypeMessage, PureHDF")]
    private static extern object DataType(NativeDataset dataset);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_BitField")]
    [return: UnsafeAccessorType(Native + "DatatypeBitFieldDescription, PureHDF")]
    private static extern object BitField([UnsafeAccessorType(Native + "DatatypeMessage, PureHDF")] object dataType);

    /// <summary>The built-in filter returns part of a pooled buffer, which is reused while the chunk is still cached.</summary>
    private sealed class DetachedChecksum : IH5Filter
    {
        private readonly Fletcher32Filter _inner = new();

        public ushort FilterId => _inner.FilterId;

        public string Name => _inner.Name;

        public Memory<byte> Filter(FilterInfo info) => _inner.Filter(info).ToArray();

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            _inner.GetParameters(chunkDimensions, typeSize, options);
    }
}
