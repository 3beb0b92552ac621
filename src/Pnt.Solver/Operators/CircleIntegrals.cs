using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>
/// The matrix of spherical means, discretized as in AIR Tools II (Hansen and Jørgensen, 2018): each circle is sampled every
/// half pixel, its first point twice, and each sample's arc goes to the nearest pixel.
/// </summary>
internal static class CircleIntegrals
{
    // A circle crosses about this many pixels for each pixel of the image's side, averaged over the radii.
    private const double EntriesPerSide = 0.8;

    public static RowMatrix Build(int size, ReadOnlySpan<double> degrees, int radii, double pixelSize, WorkerTeam team)
    {
        double expected = EntriesPerSide * size * radii * degrees.Length;
        if (expected > LinearOperator.MaxSize)
        {
            throw new ArgumentOutOfRangeException(nameof(size), $"The matrix would have {expected:G2} entries. Use a smaller image.");
        }

        // The sampling is defined with the centres on the unit circle.
        double pixel = Math.Sqrt(2) / size;
        var circles = new (double Y, double X)[radii][];
        for (int ring = 0; ring < radii; ring++)
        {
            double radius = 2.0 * (ring + 1) / radii;
            int count = (int)Math.Ceiling(4 * Math.PI * radius / pixel);
            circles[ring] = [.. Enumerable.Range(0, count + 1).Select(i => OnCircle(radius, (double)i / count))];
        }

        List<int> rowStarts = [0];
        List<int> columns = new((int)expected);
        List<double> values = new((int)expected);
        int middle = (size + 1) / 2;
        foreach (double angle in degrees)
        {
            var centre = OnCircle(1, angle / 360);
            for (int ring = 0; ring < radii; ring++)
            {
                double arc = 2 * Math.PI * (2.0 * (ring + 1) / radii) / (circles[ring].Length - 1) * (pixelSize / pixel);
                foreach (var (y, x) in circles[ring])
                {
                    int column = (int)Math.Floor((centre.X + x) / pixel + middle + 0.5) - 1;
                    int row = size - (int)Math.Floor((centre.Y + y) / pixel + middle + 0.5);
                    if ((uint)column >= (uint)size || (uint)row >= (uint)size)
                    {
                        continue;
                    }

                    if (columns.Count > rowStarts[^1] && columns[^1] == row * size + column)
                    {
                        values[^1] += arc;
                    }
                    else
                    {
                        columns.Add(row * size + column);
                        values.Add(arc);
                    }
                }

                rowStarts.Add(columns.Count);
            }
        }

        return SparseRows.Create(
            size * size, CollectionsMarshal.AsSpan(rowStarts), CollectionsMarshal.AsSpan(columns), CollectionsMarshal.AsSpan(values), team);
    }

    private static (double Y, double X) OnCircle(double radius, double turns) =>
        (radius * Math.Sin(2 * Math.PI * turns), radius * Math.Cos(2 * Math.PI * turns));
}
