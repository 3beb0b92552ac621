using PureHDF;

namespace Pnt.IO;

/// <summary>
/// Fills a box of a virtual dataset from its sources. A source that is missing is an error, where HDF5 and PureHDF would leave zeros.
/// </summary>
internal sealed class VirtualDataset(Hdf5Node node, Box box, double[] values, ReadOptions options, int depth)
{
    private const int MostDepth = 8;

    /// <summary>One that is unlimited along an axis has grown with its sources since its shape was stored.</summary>
    public static int[] ShapeOf(Hdf5Node node, ReadOptions options)
    {
        int[] shape = Hdf5Values.ShapeOf((IH5Dataset)node.Object);
        foreach (Mapping mapping in MappingsOf(node).Where(mapping => mapping is { From.UnlimitedAxis: >= 0, To.UnlimitedAxis: >= 0 }))
        {
            using Hdf5Paths paths = new();
            int[] source = Hdf5Values.ShapeOf((IH5Dataset)mapping.Find(node, paths).Object);
            int count = mapping.From.Indices(source, options)[mapping.From.UnlimitedAxis].Length, axis = mapping.To.UnlimitedAxis;
            shape[axis] = Math.Max(shape[axis], mapping.To.EndAfter(count));
        }

        return shape;
    }

    public void Read()
    {
        int[] shape = depth < MostDepth
            ? ShapeOf(node, options)
            : throw Faults.Refused("its virtual datasets lead round a cycle of sources. Mend the file.");
        foreach (Mapping mapping in MappingsOf(node))
        {
            int[][] targets = mapping.To.Indices(shape, options);
            if (!mapping.To.IsEmpty && targets.Index().All(axis => Wanted(axis.Item, axis.Index).Count > 0))
            {
                // There may be more sources than files can be open.
                using Hdf5Paths paths = new();
                Hdf5Node source = mapping.Find(node, paths);
                Copy(source, mapping.From.Indices(Hdf5Values.ShapeOf(source, options), options), targets, mapping.To.UnlimitedAxis >= 0);
            }
        }
    }

    private static IEnumerable<Mapping> MappingsOf(Hdf5Node node)
    {
        object layout = PureHdfGaps.Get(node.Object, "InternalDataLayout", "Properties")!;
        Hdf5Cursor map = node.Store.GlobalObject(PureHdfGaps.Whole(layout, "Address"), PureHdfGaps.Whole(layout, "Index"));
        for (long count = map.Take(1) == 0 ? map.Take(node.Store.LengthSize) : throw Hdf5Selection.Unusual(); count > 0; count--)
        {
            yield return new(Literal(map.TakeText()), Literal(map.TakeText()), new(map), new(map));
        }
    }

    /// <summary>%b would stand for a number that counts a series of sources.</summary>
    private static string Literal(string name) => name.Replace("%%", "", StringComparison.Ordinal).Contains("%b", StringComparison.Ordinal)
        ? throw Hdf5Selection.Unusual()
        : name.Replace("%%", "%", StringComparison.Ordinal);

    /// <summary>Where the values that some indices select lie in a box, in row-major order. It is negative for one outside.</summary>
    private static IEnumerable<long[]> RowsOf(int[][] indices, Box within)
    {
        long[] row = new long[indices.Length == 0 ? 1 : indices[^1].Length];
        foreach (Box at in Box.Whole([.. indices.SkipLast(1).Select(axis => axis.Length)]).Tiles([.. indices.Skip(1).Select(_ => 1)]))
        {
            long Step(long offset, int axis, int index)
            {
                int inner = indices[axis][index] - within.Start[axis];
                return offset >= 0 && inner >= 0 && inner < within.Shape[axis] ? offset * within.Shape[axis] + inner : -1;
            }

            long start = at.Start.Index().Aggregate(0L, (offset, axis) => Step(offset, axis.Index, axis.Item));
            for (int i = 0; i < row.Length && indices.Length > 0; i++)
            {
                row[i] = Step(start, indices.Length - 1, i);
            }

            yield return row;
        }
    }

    /// <summary>Those of an axis's rising indices that lie in the box.</summary>
    private (int First, int Count) Wanted(int[] indices, int axis)
    {
        int Below(int limit) => Array.BinarySearch(indices, limit) is var place && place < 0 ? ~place : place;
        return (Below(box.Start[axis]), Below(box.Start[axis] + box.Shape[axis]) - Below(box.Start[axis]));
    }

    private void Copy(Hdf5Node source, int[][] sources, int[][] targets, bool isUnlimited)
    {
        static int[] LongAxes(int[][] indices) => [.. Enumerable.Range(0, indices.Length).Where(axis => indices[axis].Length != 1)];
        static double CountOf(int[][] indices) => Shapes.Count([.. indices.Select(axis => axis.Length)]);
        for (int axis = 0; isUnlimited && sources.Length == targets.Length && axis < sources.Length; axis++)
        {
            // Sources that grow need not have grown alike.
            targets[axis] = [.. targets[axis].Take(sources[axis].Length)];
            sources[axis] = sources[axis][..targets[axis].Length];
        }

        if (CountOf(sources) != CountOf(targets))
        {
            throw Faults.Refused("a source of its virtual dataset has another size than the part that it fills. Check the sources.");
        }

        // Unless it is reshaped, only as much of a source is read as is wanted.
        int[] from = LongAxes(sources), to = LongAxes(targets);
        if (from.Select(axis => sources[axis].Length).SequenceEqual(to.Select(axis => targets[axis].Length)))
        {
            foreach (var (sourceAxis, targetAxis) in from.Zip(to))
            {
                var (first, count) = Wanted(targets[targetAxis], targetAxis);
                sources[sourceAxis] = sources[sourceAxis][first..(first + count)];
                targets[targetAxis] = targets[targetAxis][first..(first + count)];
            }
        }

        if (CountOf(sources) > 0)
        {
            Box bounds = new([.. sources.Select(axis => axis[0])], [.. sources.Select(axis => axis[^1] - axis[0] + 1)]);
            ReadOptions rest = options with { MemoryLimit = options.MemoryLimit - sizeof(double) * (long)values.Length };
            Scatter(Hdf5Values.Read(source, bounds, rest, depth + 1), RowsOf(sources, bounds), RowsOf(targets, box));
        }
    }

    private void Scatter(double[] read, IEnumerable<long[]> sourceRows, IEnumerable<long[]> targetRows)
    {
        using IEnumerator<long[]> targets = targetRows.GetEnumerator();
        long[] target = [];
        int next = 0;
        foreach (long[] row in sourceRows)
        {
            foreach (long offset in row)
            {
                if (next == target.Length && targets.MoveNext())
                {
                    target = targets.Current;
                    next = 0;
                }

                if (target[next++] is >= 0 and long place)
                {
                    values[place] = read[offset];
                }
            }
        }
    }

    /// <summary>A source, what is taken from it, and where that goes. A file named . is the virtual dataset's own.</summary>
    private sealed record Mapping(string File, string Name, Hdf5Selection From, Hdf5Selection To)
    {
        public Hdf5Node Find(Hdf5Node owner, Hdf5Paths paths) =>
            paths.Find(File == "." ? owner : paths.Open(owner.Store, File), "/" + Name) is { Object: IH5Dataset } found
                ? found
                : throw Faults.Refused($"it needs the dataset {Faults.Quote(Name)} of {Faults.Quote(File)}, which is missing. Check that.");
    }
}
