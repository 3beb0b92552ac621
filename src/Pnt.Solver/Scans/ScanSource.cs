using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>A scan's line integrals, which are read and converted as they are needed.</summary>
/// <param name="read">Gives so many of the wanted slices from one of them on, or else the whole data, in the user's own order.</param>
/// <param name="stack">Their order.</param>
/// <param name="field">Null if they are line integrals already.</param>
internal sealed class ScanSource(Func<int, int, ShapedArray> read, ScanStack stack, FlatField? field)
{
    // The counts of each slice, or of a cone's rows together, that were not above the dark level.
    private readonly long[] _lost = new long[stack.SliceCount];

    /// <summary>Those of all the slices that have been read, each as it was the last time.</summary>
    public long Lost => _lost.Sum();

    /// <summary>Whether the latest data were used as they lay.</summary>
    public bool IsAsGiven { get; private set; }

    /// <summary>Any ranks read their shares of a cone's rows together.</summary>
    public ReadOnlyMemory<double> Read(Interval slices, Communicator? ranks = null) =>
        Convert(read(slices.Start, slices.Count), slices, ranks ?? Communicator.Alone);

    /// <summary>A slice may be read more than once, and by several ranks, but its lost counts are told of once.</summary>
    public Slabs InSlabs(int length, Workshop workshop) => new(length, (first, slab) => Read(new(first, slab.Count)))
    {
        Finish = () =>
        {
            double[] lost = [.. _lost.Select(count => (double)count)], readers = [.. _lost.Select(count => count > 0 ? 1.0 : 0)];
            workshop.Ranks.Sum(lost);
            workshop.Ranks.Sum(readers);
            FlatField.WarnOfLost((long)lost.Zip(readers, (sum, count) => sum / Math.Max(count, 1)).Sum(), workshop);
        },
    };

    public ReadOnlyMemory<double> Convert(ShapedArray data, Interval slices, Communicator ranks)
    {
        ShapedArray arranged = stack.ArrangeData(data, slices.Start, slices.Count);
        bool isCopy = !ReferenceEquals(arranged, data);
        IsAsGiven = !isCopy && field is null;
        if (field is null)
        {
            return arranged.Values;
        }

        Memory<double> values = isCopy ? MemoryMarshal.AsMemory(arranged.Values) : HugePages.Array<double>(arranged.Values.Length);
        field.Convert(arranged.Values.Span, slices, values.Span, slices.Of(_lost.AsSpan()), ranks);
        return values;
    }
}
