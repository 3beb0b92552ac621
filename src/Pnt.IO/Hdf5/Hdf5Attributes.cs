using PureHDF;
using PureHDF.VOL.Native;

namespace Pnt.IO;

internal static class Hdf5Attributes
{
    private const int MostNumbers = 1024;

    /// <summary>Several texts are joined by colons.</summary>
    public static string? Text(this IH5Object owner, string name) =>
        owner.AttributeExists(name) &&
            owner.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            ? string.Join(':', text.Read<string[]>())
            : null;

    /// <summary>Empty if it has no short list of numbers of that name.</summary>
    public static double[] Numbers(this IH5Object owner, string name)
    {
        if (!owner.AttributeExists(name) || owner.Attribute(name) is not NativeAttribute attribute ||
            attribute.Space.Type == H5DataspaceType.Null || Hdf5Type.Of(attribute.Type) is not { } type ||
            attribute.Space.Dimensions.Aggregate(1.0, (product, length) => product * length) is not (<= MostNumbers and double count))
        {
            return [];
        }

        var stored = (Memory<byte>)PureHdfGaps.Get(attribute, "Message", "InputData")!;
        return type.Numbers(stored[..((int)count * type.Stored.Size)].ToArray());
    }
}
