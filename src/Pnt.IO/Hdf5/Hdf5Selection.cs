namespace Pnt.IO;

/// <summary>
/// A selection in a dataset, as the indices that it takes along each axis. It is stored as in appendix D of the specification.
/// </summary>
internal sealed class Hdf5Selection
{
    private const int None = 0, Hyperslab = 2, All = 3, MostAxes = 32, Unlimited = -1;

    // For each axis, runs of indices that repeat. Null stands for the whole dataset.
    private readonly List<(long Start, long Stride, long Count, long Length)>[]? _axes;

    public Hdf5Selection(Hdf5Cursor cursor)
    {
        long kind = cursor.Take(4), version = cursor.Take(4);
        if (kind is None or All)
        {
            cursor.Skip(8);
            IsEmpty = kind == None;
            return;
        }

        bool isRegular = kind == Hyperslab && version is >= 1 and <= 3 ? version > 1 && (cursor.Take(1) & 1) != 0 : throw Unusual();
        int size = version == 3 ? (int)cursor.Take(1) : version == 2 ? 8 : 4;
        cursor.Skip(version == 3 ? 0 : version == 2 ? 4 : 8);
        long rank = cursor.Take(4);
        if (rank is < 1 or > MostAxes || size is not (2 or 4 or 8))
        {
            throw Faults.Damaged("a virtual dataset has an impossible selection");
        }

        long Next() => cursor.Take(size) is var value && size < 8 && value == (1L << 8 * size) - 1 ? Unlimited : value;
        _axes = [.. Enumerable.Range(0, (int)rank).Select(
            _ => isRegular ? [(Next(), Next(), Next(), Next())] : new List<(long, long, long, long)>())];
        for (long block = isRegular ? 0 : Next(); block > 0; block--)
        {
            long[] starts = Array.ConvertAll(_axes, _ => Next()), ends = Array.ConvertAll(_axes, _ => Next());
            BlockValues += starts.Zip(ends).Aggregate(1.0, (product, axis) => product * (axis.Second - axis.First + 1.0));
            foreach (var (axis, runs) in _axes.Index())
            {
                runs.Add((starts[axis], 1, 1, ends[axis] - starts[axis] + 1));
            }
        }
    }

    public bool IsEmpty { get; }

    /// <summary>The axis along which it grows with its dataset, or −1.</summary>
    public int UnlimitedAxis => Array.FindIndex(_axes ?? [], runs => runs is [{ Count: Unlimited } or { Length: Unlimited }]);

    /// <summary>The values in all its blocks, if it is a list of those.</summary>
    private double BlockValues { get; }

    public static FormatException Unusual() =>
        Faults.Refused("it is a virtual dataset of a kind that cannot be read. Copy it first: h5repack -l CONTI in.h5 out.h5");

    /// <summary>The length that the unlimited axis needs for so many of its indices.</summary>
    public int EndAfter(int count)
    {
        var (start, stride, _, length) = _axes![UnlimitedAxis][0];
        var (blocks, rest) = length > 0 ? Math.DivRem(count - 1L, length) : (0, count - 1L);
        return count == 0 ? 0 : Shapes.Axis(start + (double)blocks * stride + rest + 1);
    }

    /// <summary>In rising order, within a dataset of a shape.</summary>
    public int[][] Indices(int[] shape, ReadOptions options)
    {
        if (_axes is not null && _axes.Length != shape.Length)
        {
            throw Faults.Damaged("a virtual dataset and its source disagree on the number of axes");
        }

        options.Admit(shape.Sum(length => (double)length), "the map of a virtual dataset");
        int[][] indices = [.. shape.Select((length, axis) => Along(_axes?[axis].Distinct() ?? [(0, 1, 1, length)], length))];

        // Blocks that are no product of their sides would be misplaced.
        return BlockValues == 0 || BlockValues == Shapes.Count([.. indices.Select(axis => axis.Length)]) ? indices : throw Unusual();
    }

    private static int[] Along(IEnumerable<(long Start, long Stride, long Count, long Length)> runs, int end)
    {
        List<int> indices = [];
        foreach (var (start, stride, count, length) in runs.Order())
        {
            bool isUnlimited = count == Unlimited || length == Unlimited;
            bool isSound = start >= 0 && stride > 0 && count >= Unlimited && length >= Unlimited;
            if (!isSound || (!isUnlimited && count > 0 && start + (count - 1.0) * stride + length > end))
            {
                throw Faults.Refused("a source of its virtual dataset is smaller than the part that is taken from it. Check the sources.");
            }

            for (double first = start, block = 0; first < end && length != 0 &&
                (block < count || count == Unlimited); first += stride, block++)
            {
                int from = Math.Max((int)first, indices.Count > 0 ? indices[^1] + 1 : 0);
                int to = (int)(length == Unlimited ? end : Math.Min(first + length, end));
                indices.AddRange(Enumerable.Range(from, Math.Max(to - from, 0)));
            }
        }

        return [.. indices];
    }
}
