using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>
/// What PureHDF 2.2.0 parses but does not show: links as they are stored, a type's byte order and precision, and where a virtual dataset's
/// sources are listed. These take its internals, so the package's version is pinned exactly.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Pnt.IO.rd.xml keeps the members.")]
internal static class PureHdfGaps
{
    private const BindingFlags Any =
        BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public | BindingFlags.DoNotWrapExceptions;

    /// <summary>A property of a property, and so on, or null if there is none of such a name.</summary>
    public static object? Get(object? owner, params string[] path) =>
        path.Aggregate(owner, (value, name) => value?.GetType().GetProperty(name, Any)?.GetValue(value));

    public static long Whole(object? owner, params string[] path) => Get(owner, path) is ulong wide
        ? (long)wide
        : Convert.ToInt64(Get(owner, path) ?? throw new MissingMemberException(path[^1]), null);

    /// <summary>The messages of one kind in an object's header.</summary>
    public static IEnumerable<object> Messages(IH5Object owner, string kind) => ((IEnumerable)Get(owner, "Header", "HeaderMessages")!)
        .Cast<object>()
        .Select(message => Get(message, "Data")!)
        .Where(data => data.GetType().Name == kind);

    /// <summary>The link messages of a group that has too many for its header.</summary>
    public static IEnumerable<object> HeapedLinks(IH5Group group, object linkInfo) =>
        ((IEnumerable)typeof(NativeGroup).GetMethod("EnumerateLinkMessagesFromLinkInfoMessage", Any)!
            .Invoke(group, Any, null, [linkInfo], null)!).Cast<object>();

    public static object Message(IH5DataType type) => type.GetType().GetField("_dataType", Any)!.GetValue(type)!;

    /// <summary>What a hard link of a group leads to. The public lookup would read a cache that can be stale.</summary>
    public static IH5Object? Child(IH5Group group, string name)
    {
        // A parent caches where a group's links lie. That goes stale when the group gains an external link, and HDF5 never reads it.
        typeof(NativeGroup).GetField("_scratchPad", Any)!.SetValue(group, null);
        MethodInfo lookUp = typeof(NativeGroup).GetMethods(Any)
            .Single(method => method.Name == "TryGetReference" && method.GetParameters()[0].ParameterType == typeof(string));
        object?[] arguments = [name, default(H5LinkAccess), null];
        return lookUp.Invoke(group, Any, null, arguments, null) is true && arguments[2] is { } reference
            ? (IH5Object?)reference.GetType().GetMethod("Dereference")!.Invoke(reference, Any, null, null, null)
            : null;
    }

    /// <summary>Where a dataset's raw files are sought. A file that is opened from a stream has none.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<FolderPath>k__BackingField")]
    public static extern ref string? Folder(NativeFile file);

    /// <summary>
    /// Newer files count chunks over the largest shape allowed, with any one unlimited axis first. PureHDF would misread them.
    /// </summary>
    public static bool HasOtherChunkOrder(IH5Dataset dataset)
    {
        var (lengths, limits, chunks) = (dataset.Space.Dimensions, dataset.Space.MaxDimensions, dataset.Layout.Chunks);
        return Get(dataset, "InternalDataLayout")!.GetType().Name == "DataLayoutMessage4"
            && limits.Count(limit => limit == ulong.MaxValue) < 2
            && Enumerable
                .Range(1, Math.Max(0, lengths.Length - 1))
                .Any(axis => (limits[axis] - 1) / chunks[axis] != (lengths[axis] - 1) / chunks[axis]);
    }
}
