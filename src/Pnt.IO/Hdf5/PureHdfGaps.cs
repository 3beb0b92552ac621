using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Filters;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>
/// Three cases that PureHDF 2.2.0 would misread without a word: big-endian values, a checksum with no compression, and some
/// resizable datasets; and the links that it loses. These take its internals, so the package's version is pinned exactly.
/// </summary>
internal static class PureHdfGaps
{
    private const string Native = "PureHDF.VOL.Native.", ReferenceType = Native + "NativeNamedReference";
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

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

    /// <summary>
    /// A parent caches where a group's links lie. That goes stale when the group gains an external link, and HDF5 itself never reads it.
    /// </summary>
    public static IH5Group Uncached(IH5Group group)
    {
        typeof(NativeGroup).GetField("_scratchPad", Hidden)!.SetValue(group, null);
        return group;
    }

    /// <summary>
    /// What a link of a group leads to, or null if it has none of that name. The public lookup would read the cache again.
    /// </summary>
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, ReferenceType, "PureHDF")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The dependency above keeps the method.")]
    public static IH5Object? Child(IH5Group group, string name)
    {
        const BindingFlags Unwrapped = BindingFlags.DoNotWrapExceptions;
        MethodInfo lookUp = typeof(NativeGroup).GetMethods(Hidden)
            .Single(method => method.Name == "TryGetReference" && method.GetParameters()[0].ParameterType == typeof(string));
        object?[] arguments = [name, default(H5LinkAccess), null];
        return lookUp.Invoke(Uncached(group), Unwrapped, null, arguments, null) is true && arguments[2] is { } reference
            ? (IH5Object?)reference.GetType().GetMethod("Dereference")!.Invoke(reference, Unwrapped, null, null, null)
            : null;
    }

    /// <summary>Where linked files and the sources of virtual datasets are sought. A file that is opened from a stream has none.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<FolderPath>k__BackingField")]
    public static extern ref string? Folder(NativeFile file);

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
