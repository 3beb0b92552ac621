namespace Pnt.Solver;

/// <summary>
/// Finds a picture's outermost rows and columns that do not fit, as resampling and registration leave them. An unknown margin explains most
/// of each such datum, so they show only in the sum along a line.
/// </summary>
internal static class Borders
{
    private const int Widest = 8, Compared = 16;

    // A line is bad if its mean miss is this many times that of any line inside. A miss counts as at most so many deviations.
    private const double Excess = 1.3, MostMiss = 3;

    /// <summary>Takes a whitened residual. Returns the number of data that it sets aside.</summary>
    public static int Mark(Extent frame, ReadOnlySpan<double> residual, Span<Standing> standings)
    {
        if (frame is not { Planes: 1, Rows: >= 4 * Compared, Columns: >= 4 * Compared })
        {
            return 0;
        }

        var (_, rows, columns) = frame;
        return Mark(residual, standings, new(0, columns, 1, columns)) +
            Mark(residual, standings, new((rows - 1) * columns, -columns, 1, columns)) +
            Mark(residual, standings, new(0, 1, columns, rows)) +
            Mark(residual, standings, new(columns - 1, -1, columns, rows));
    }

    private static int Mark(ReadOnlySpan<double> residual, Span<Standing> standings, Edge edge)
    {
        Span<double> misses = stackalloc double[Widest + Compared];
        for (int depth = 0; depth < misses.Length; depth++)
        {
            misses[depth] = 0;
            for (int along = 0; along < edge.Length; along++)
            {
                misses[depth] += Math.Min(Math.Abs(residual[edge.At(depth, along)]), MostMiss) / edge.Length;
            }
        }

        // Good lines near an edge have less residual than those inside, so any that has much more is bad, and so is all outside it.
        double inside = 0;
        foreach (double miss in misses[Widest..])
        {
            inside = Math.Max(inside, miss);
        }

        // The first lines inside a border that is already left out hold the error of its filling.
        int width = standings[edge.At(0, edge.Length / 2)] == Standing.Missing ? 0 : Widest, count = 0;
        while (width > 0 && !(misses[width - 1] > Excess * inside))
        {
            width--;
        }

        for (int depth = 0; depth < width; depth++)
        {
            for (int along = 0; along < edge.Length; along++)
            {
                ref Standing standing = ref standings[edge.At(depth, along)];
                count += standing == Standing.Used ? 1 : 0;
                standing = standing is Standing.Used or Standing.Outlier ? Standing.Border : standing;
            }
        }

        return count;
    }

    private readonly record struct Edge(int Corner, int Inward, int Along, int Length)
    {
        public int At(int depth, int along) => Corner + depth * Inward + along * Along;
    }
}
