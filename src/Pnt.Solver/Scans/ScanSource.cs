using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>A scan's line integrals, which are read and converted as they are needed.</summary>
/// <param name="read">Gives so many of the wanted slices from one of them on, or else the whole data, in the user's own order.</param>
/// <param name="stack">Their order.</param>
/// <param name="field">Null if they are line integrals already.</param>
internal sealed class ScanSource(Func<int, int, ShapedArray> read, ScanStack stack, FlatField? field)
{
    /// <summary>The counts that were not above the dark level, since this was last set.</summary>
    public long Lost { get; set; }

    /// <summary>Whether the latest data were used as they lay.</summary>
    public bool IsAsGiven { get; private set; }

    public ReadOnlyMemory<double> Read(int first, int count) => Convert(read(first, count), first, count);

    public ReadOnlyMemory<double> Convert(ShapedArray data, int first, int count)
    {
        ShapedArray arranged = stack.ArrangeData(data, first, count);
        bool isCopy = !ReferenceEquals(arranged, data);
        IsAsGiven = !isCopy && field is null;
        if (field is null)
        {
            return arranged.Values;
        }

        Memory<double> values = isCopy ? MemoryMarshal.AsMemory(arranged.Values) : HugePages.Array<double>(arranged.Values.Length);
        Lost += field.Convert(arranged.Values.Span, first, values.Span);
        return values;
    }
}
