using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>Reads an HDF5 dataset's numbers. They come as raw bytes, so that one code path serves every type under NativeAOT.</summary>
internal static class Hdf5Values
{
    private const int SlabBytes = 1 << 22;

    public static int[] ShapeOf(IH5Dataset dataset) => [.. dataset.Space.Dimensions.Select(length => Shapes.Axis(length))];

    /// <summary>The same, but a virtual dataset's sources are asked too.</summary>
    public static int[] ShapeOf(Hdf5Node node, ReadOptions options) =>
        node.Object is IH5Dataset { Layout.Class: H5DataLayoutClass.VirtualStorage }
            ? VirtualDataset.ShapeOf(node, options)
            : ShapeOf((IH5Dataset)node.Object);

    public static DenseArray Read(Hdf5Node node, ReadOptions options, AxisRange? part = null)
    {
        var dataset = (IH5Dataset)node.Object;
        if (dataset.Space.Type == H5DataspaceType.Null)
        {
            return new([0], default);
        }

        int[] whole = ShapeOf(node, options);
        Box box = part?.BoxIn(whole) ?? Box.Whole(whole);
        return NetCdfMarks.Apply(dataset, box.Shape, Read(node, box, options, depth: 0));
    }

    /// <summary>The depth counts the virtual datasets that led here.</summary>
    public static double[] Read(Hdf5Node node, Box box, ReadOptions options, int depth)
    {
        var dataset = (NativeDataset)node.Object;
        Hdf5Type type = Hdf5Type.Of(dataset.Type) ?? throw Faults.NotNumeric("another kind of value");
        double[] values = HugePages.Array<double>(options.Admit(box.Shape));
        switch (values.Length == 0 ? (H5DataLayoutClass?)null : dataset.Layout.Class)
        {
            case null:
                break;
            case H5DataLayoutClass.VirtualStorage:
                Array.Fill(values, FillOf(dataset) ?? 0);
                new VirtualDataset(node, box, values, options, depth).Read();
                break;
            case H5DataLayoutClass.Chunked:
                ReadChunks(dataset, type, box, values, options);
                break;
            default:
                ReadSlabs(dataset, type, box, values);
                break;
        }

        return values;
    }

    /// <summary>What stands where nothing was written, if the dataset says.</summary>
    public static double? FillOf(IH5Dataset dataset) =>
        dataset.FillValue.Value is { } bytes && Hdf5Type.Of(dataset.Type)?.Numbers(bytes) is [double fill] ? fill : null;

    private static ulong[] Wide(IEnumerable<int> numbers) => [.. numbers.Select(number => (ulong)number)];

    private static void ReadSlabs(NativeDataset dataset, Hdf5Type type, Box box, double[] values)
    {
        int[] slab = [.. box.Shape];
        int room = SlabBytes / type.Stored.Size;
        for (int axis = slab.Length - 1; axis >= 0; room /= slab[axis--])
        {
            slab[axis] = Math.Min(slab[axis], room);
        }

        byte[] buffer = new byte[(int)Shapes.Count(slab) * type.Stored.Size];
        foreach (Box part in box.Tiles(slab).Select(box.Within))
        {
            Span<byte> bytes = buffer.AsSpan(0, (int)Shapes.Count(part.Shape) * type.Stored.Size);
            dataset.Read(bytes, slab.Length == 0 ? null : new HyperslabSelection(slab.Length, Wide(part.Start), Wide(part.Shape)));
            type.Paste(part, bytes, box, values);
        }
    }

    /// <summary>
    /// PureHDF goes through a selection row by row, and so through each chunk many times. It is asked for only the first value of each,
    /// and its cache is handed the whole chunk.
    /// </summary>
    private static void ReadChunks(NativeDataset dataset, Hdf5Type type, Box box, double[] values, ReadOptions options)
    {
        if (PureHdfGaps.HasOtherChunkOrder(dataset))
        {
            throw Faults.Refused(
                "its chunks are indexed for growth in a way that cannot be read. Copy it first: h5repack -l CONTI in.h5 out.h5");
        }

        int[] chunk = [.. dataset.Layout.Chunks.Take(box.Shape.Length).Select(length => Shapes.Axis(length))];
        options.Admit(Shapes.Count(chunk) * type.Stored.Size / sizeof(double), "each of its chunks");
        Hdf5Filters.Prepare(dataset);
        Box grid = box.GridOf(chunk);
        using IEnumerator<Box> chunks = box.Tiles(chunk).GetEnumerator();
        ChunkTaker taker = new(bytes =>
        {
            bool isWhole = chunks.MoveNext() && bytes.Length >= Shapes.Count(chunk) * type.Stored.Size;
            type.Paste(chunks.Current, isWhole ? bytes.Span : throw Faults.Truncated("a chunk is incomplete"), box, values);
        });
        ulong[] starts = Wide(grid.Start.Zip(chunk, (index, length) => index * length));
        HyperslabSelection corners = new(chunk.Length, starts, Wide(chunk), Wide(grid.Shape), Wide(chunk.Select(_ => 1)));
        dataset.Read(
            new H5DatasetAccess(ChunkCache: taker), new byte[Shapes.Axis(Shapes.Count(grid.Shape) * type.Stored.Size)].AsSpan(), corners);
        if (chunks.MoveNext())
        {
            throw Faults.Damaged("a chunk is missing");
        }
    }

    private sealed class ChunkTaker(Action<Memory<byte>> take) : IReadingChunkCache
    {
        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
        {
            Memory<byte> bytes = chunkReader();
            take(bytes);
            return bytes;
        }
    }
}
