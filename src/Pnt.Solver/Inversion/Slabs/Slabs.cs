namespace Pnt.Solver;

/// <summary>Data that are not held whole, because they are too long or because ranks share them, and are read a slab at a time.</summary>
/// <param name="Length">The most frames that a slab should have.</param>
/// <param name="Read">Gives the frames of a layout, from one of the stack's on. For a split cone, it gives rows from one on.</param>
internal sealed record Slabs(int Length, Func<int, FrameLayout, ReadOnlyMemory<double>> Read)
{
    // For the data as they are read and as they are arranged, the solution, and its error bars.
    private const double MostBytes = 512 << 20, MostShare = 0.25;

    /// <summary>Tells of whatever was wrong with all that was read. All ranks call it together.</summary>
    public Action? Finish { get; init; }

    /// <summary>The frames that suit a slab, as a multiple of some that are solved together.</summary>
    public static int LengthFor(double dataLength, double solutionLength, int group, MemoryBudget memory)
    {
        double bytes = 2.0 * sizeof(double) * (dataLength + solutionLength) * group;
        return group * (int)Math.Clamp(Math.Min(MostBytes, MostShare * memory.Remaining) / bytes, 1, 1 << 20);
    }
}
