namespace Pnt.Solver;

/// <summary>Fills the holes in a frame well enough for its periodogram, or for a first solve.</summary>
internal static class Holes
{
    private const int Sweeps = 12;

    /// <summary>Each NaN is interpolated along its line, and then moved towards its neighbours' mean. The frame has some data.</summary>
    public static void Fill(Extent frame, ReadOnlySpan<double> data, Span<double> filled)
    {
        int width = frame.Columns, lines = frame.Planes * frame.Rows;
        data.CopyTo(filled);
        for (int line = 0; line < lines; line++)
        {
            Interpolate(filled.Slice(line * width, width));
        }

        // A line with no data takes the one before it, and those at the start the first that has some.
        for (int line = 1; line < lines; line++)
        {
            CopyIfEmpty(filled.Slice((line - 1) * width, width), filled.Slice(line * width, width));
        }

        for (int line = lines - 2; line >= 0; line--)
        {
            CopyIfEmpty(filled.Slice((line + 1) * width, width), filled.Slice(line * width, width));
        }

        for (int sweep = 0; sweep < Sweeps && frame.Rows > 1; sweep++)
        {
            for (int i = Next(data, 0); i < data.Length; i = Next(data, i + 1))
            {
                var (line, column) = Math.DivRem(i, width);
                int row = line % frame.Rows, up = row > 0 ? width : 0, down = row < frame.Rows - 1 ? width : 0;
                int left = column > 0 ? 1 : 0, right = column < width - 1 ? 1 : 0;
                filled[i] = (filled[i - up] + filled[i + down] + filled[i - left] + filled[i + right]) / 4;
            }
        }
    }

    private static int Next(ReadOnlySpan<double> data, int start) => start + Lines.CountBeforeNaN(data[start..]);

    private static void Interpolate(Span<double> line)
    {
        for (int start = Next(line, 0), end; start < line.Length; start = Next(line, end))
        {
            end = start + 1;
            while (end < line.Length && double.IsNaN(line[end]))
            {
                end++;
            }

            double after = end < line.Length ? line[end] : line[Math.Max(start - 1, 0)], before = start > 0 ? line[start - 1] : after;
            for (int i = start; i < end; i++)
            {
                line[i] = double.Lerp(before, after, (i - start + 1.0) / (end - start + 1));
            }
        }
    }

    private static void CopyIfEmpty(ReadOnlySpan<double> source, Span<double> line)
    {
        if (double.IsNaN(line[0]))
        {
            source.CopyTo(line);
        }
    }
}
