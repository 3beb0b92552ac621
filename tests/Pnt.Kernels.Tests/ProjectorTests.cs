using CsCheck;

namespace Pnt.Kernels.Tests;

public class ProjectorTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_scan_matches_overlaps_computed_one_by_one(bool isFan)
    {
        Gen.Select(Gen.Int[1, 37], Gen.Int[1, 50], Gen.Int[1, 20], Gen.Double[-0.7, 0.7], Gen.Int[0, 9999]).Holds(40, c =>
        {
            var (size, detectors, views, logPitch, seed) = c;
            double[] degrees = [0, 90, .. Numbers.Uniform(views, seed).Times(400)];
            double pitch = 0.3 * Math.Pow(10, logPitch);
            var scan = new Scan(size, 0.3, degrees, detectors, pitch, detectors * 0.45);
            scan = isFan ? scan with { SourceToAxis = 0.3 * size, SourceToDetector = 0.4 * size + detectors * pitch } : scan;
            Twin.AssertMatches(
                team => new Projector(scan, team),
                degrees.Length * detectors,
                size * size,
                add => Entries(scan, add),
                1e-11);
        });
    }

    internal static void Entries(Scan scan, Twin.AddEntry add)
    {
        double p = scan.PixelSize;
        for (int ray = 0; ray < scan.Degrees.Length * scan.Detectors; ray++)
        {
            var (sin, cos) = Math.SinCos(scan.Degrees[ray / scan.Detectors] * Math.PI / 180);
            bool isSteep = Math.Abs(cos) >= Math.Abs(sin);
            double t = (ray % scan.Detectors - scan.Centre) * scan.Pitch;
            for (int pixel = 0; pixel < scan.Size * scan.Size; pixel++)
            {
                double x = (pixel % scan.Size - (scan.Size - 1) / 2.0) * p;
                double y = ((scan.Size - 1) / 2.0 - pixel / scan.Size) * p;
                var (line, middle) = isSteep ? (y, x) : (x, y);
                var (a, b) = (Crossing(t - scan.Pitch / 2, line), Crossing(t + scan.Pitch / 2, line));
                double overlap = Math.Min(Math.Max(a, b), middle + p / 2) - Math.Max(Math.Min(a, b), middle - p / 2);
                double length = double.Hypot(p, Crossing(t, line + p) - Crossing(t, line));
                add(ray, pixel, length * Math.Max(overlap, 0) / Math.Abs(b - a));
            }

            // Where the ray to a detector coordinate crosses a row (if it is steep) or a column.
            double Crossing(double to, double line)
            {
                var (x, y) = scan.IsFan ? (scan.SourceToAxis * sin, -scan.SourceToAxis * cos) : (to * cos, to * sin);
                var (dx, dy) = scan.IsFan ? (to * cos - scan.SourceToDetector * sin, to * sin + scan.SourceToDetector * cos) : (-sin, cos);
                return isSteep ? x + (line - y) * dx / dy : y + (line - x) * dy / dx;
            }
        }
    }
}
