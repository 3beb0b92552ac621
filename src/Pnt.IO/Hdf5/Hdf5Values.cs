using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>Reads an HDF5 dataset's numbers. They come as raw bytes, so that one code path serves every type under NativeAOT.</summary>
internal static class Hdf5Values
{
    private const int SlabBytes = 1 << 26;

    public static int[] ShapeOf(IH5Dataset dataset) => [.. dataset.Space.Dimensions.Select(length => Shapes.Axis(length))];

    /// <summary>The type of the numbers, or null if they are something else. An enumeration is how h5py stores booleans.</summary>
    public static NumberType? TypeOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint => new('f', type.Size),
        H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size),
        H5DataTypeClass.Enumerated => TypeOf(type.Enumeration.BaseType),
        _ => null,
    };

    public static DenseArray Read(IH5Dataset dataset, ReadOptions options, AxisRange? part = null)
    {
        NumberType type = TypeOf(dataset.Type) is { IsSupported: true } known ? known : throw Faults.NotNumeric("another kind of value");
        type = type with { IsBigEndian = PureHdfGaps.Check((NativeDataset)dataset) };
        int[] shape = part?.Cut(ShapeOf(dataset)) ?? ShapeOf(dataset);
        double[] values = HugePages.Array<double>(dataset.Space.Type == H5DataspaceType.Null ? 0 : options.Admit(shape));
        int inner = shape.Length == 0 ? 1 : values.Length / Math.Max(shape[0], 1);
        int step = (int)Math.Max(1, SlabBytes / Math.Max((long)inner * type.Size, 1));
        byte[] bytes = new byte[Shapes.Axis(Math.Min((double)step * inner, values.Length) * type.Size)];
        for (long first = 0; first * inner < values.Length; first += step)
        {
            int count = (int)Math.Min((long)step * inner, values.Length - first * inner);
            ulong[] starts = [.. shape.Select((_, axis) => (ulong)((axis == 0 ? first : 0) + (axis == part?.Axis ? part.Value.Start : 0)))];
            ulong[] lengths = [.. shape.Select((length, axis) => (ulong)(axis == 0 ? count / inner : length))];
            Span<byte> slab = bytes.AsSpan(0, count * type.Size);
            ReadBytes((NativeDataset)dataset, slab, shape.Length == 0 ? null : new HyperslabSelection(shape.Length, starts, lengths));
            type.Convert(slab, values.AsSpan((int)first * inner, count));
        }

        return new(values.Length == 0 && shape.Length == 0 ? [0] : shape, values) { IntegerDepth = type.IntegerDepth };
    }

    /// <summary>A virtual dataset can be read only into values of its own size.</summary>
    private static void ReadBytes(NativeDataset dataset, Span<byte> bytes, Selection? selection)
    {
        switch (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage ? dataset.Type.Size : 1)
        {
            case sizeof(ushort):
                dataset.Read(MemoryMarshal.Cast<byte, ushort>(bytes), selection);
                break;
            case sizeof(uint):
                dataset.Read(MemoryMarshal.Cast<byte, uint>(bytes), selection);
                break;
            case sizeof(ulong):
                dataset.Read(MemoryMarshal.Cast<byte, ulong>(bytes), selection);
                break;
            default:
                dataset.Read(bytes, selection);
                break;
        }
    }
}
