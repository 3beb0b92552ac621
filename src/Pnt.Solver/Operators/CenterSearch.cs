namespace Pnt.Solver;

/// <summary>Finds the detector index of the rotation axis from a sinogram alone.</summary>
internal sealed class CenterSearch(Scan scan, double[] sinogram)
{
    private const int MostViews = 12;

    // A half turn that leaves out its end misses its first view's opposite by one step.
    private const double ReachInSteps = 1.6;

    private readonly int[] _order = [.. Enumerable.Range(0, scan.Degrees.Length).OrderBy(view => scan.Degrees[view])];
    private readonly double[] _sorted = [.. scan.Degrees.Order()];

    private int Detectors => scan.Detectors;

    public double Find()
    {
        if (ViewsWithOpposites().Length == 0)
        {
            return scan.IsFan
                ? throw new ArgumentException("A fan beam must turn at least 180° for its centre to be found.")
                : FromCentroids();
        }

        return Match(mostMismatch: 0.5) ??
            throw new ArgumentException("Opposite views do not match about any centre. Check the angles, or give the centre.");
    }

    /// <summary>The same if opposite views match closely, and else null.</summary>
    public double? TryMatch() => ViewsWithOpposites().Length > 0 && Detectors >= 8 ? Match(mostMismatch: 0.05) : null;

    private int[] ViewsWithOpposites() => [.. Enumerable.Range(0, scan.Degrees.Length).Where(view => Opposite(view, 0) is not null)];

    private double? Match(double mostMismatch)
    {
        int[] views = ViewsWithOpposites();
        views = [.. views.Where((_, index) => index % Simd.DivideUp(views.Length, MostViews) == 0)];
        var partners = views
            .Select(view => Enumerable.Range(-Detectors, 2 * Detectors + 1).Select(twice => Opposite(view, twice / 2.0)).ToArray())
            .ToArray();

        // Half-integer centres mirror detectors onto detectors. A parabola through the best three gives the fraction.
        int least = Detectors / 4;
        double[] mismatch = [.. Enumerable.Range(least, 2 * Detectors - 1 - 2 * least).Select(twice => Mismatch(views, partners, twice))];
        int best = Array.IndexOf(mismatch, mismatch.Min());
        if (best == 0 || best == mismatch.Length - 1 || !(mismatch[best] < mostMismatch))
        {
            return null;
        }

        double curvature = mismatch[best - 1] - 2 * mismatch[best] + mismatch[best + 1];
        return (least + best + (curvature > 0 ? (mismatch[best - 1] - mismatch[best + 1]) / (2 * curvature) : 0)) / 2;
    }

    /// <summary>The two views to blend for the ray that runs back along the one at an offset from the centre, if the scan has it.</summary>
    private (int First, int Second, double Share)? Opposite(int view, double offset)
    {
        double fanAngle = scan.IsFan ? double.RadiansToDegrees(Math.Atan(offset * scan.Pitch / scan.SourceToDetector)) : 0;
        double reach = ReachInSteps * (_sorted[^1] - _sorted[0]) / Math.Max(1, _sorted.Length - 1);
        double opposite = scan.Degrees[view] + 180 - 2 * fanAngle;
        double angle = opposite - 360 * Math.Floor((opposite - _sorted[0] + reach) / 360);
        if (_sorted.Length < 3 || angle > _sorted[^1] + reach)
        {
            return null;
        }

        int found = Array.BinarySearch(_sorted, angle);
        int second = Math.Clamp(found < 0 ? ~found : found, 1, _sorted.Length - 1);
        double gap = _sorted[second] - _sorted[second - 1];
        return (_order[second - 1], _order[second], gap > 0 ? (angle - _sorted[second - 1]) / gap : 0);
    }

    /// <summary>The squared difference of opposite rays over their variance: 0 for a perfect match, and about 1 for none.</summary>
    private double Mismatch(int[] views, (int First, int Second, double Share)?[][] partners, int twiceCentre)
    {
        double difference = 0, sum = 0, squares = 0, count = 0;
        for (int v = 0; v < views.Length; v++)
        {
            for (int j = Math.Max(0, twiceCentre - Detectors + 1); j <= Math.Min(Detectors - 1, twiceCentre); j++)
            {
                if (partners[v][Detectors + 2 * j - twiceCentre] is var (first, second, share))
                {
                    double own = sinogram[views[v] * Detectors + j];
                    double other = double.Lerp(
                        sinogram[first * Detectors + twiceCentre - j],
                        sinogram[second * Detectors + twiceCentre - j],
                        share);
                    if (double.IsFinite(own + other))
                    {
                        difference += (own - other) * (own - other);
                        (sum, squares, count) = (sum + own + other, squares + own * own + other * other, count + 2);
                    }
                }
            }
        }

        double spread = squares - sum * sum / count;
        return spread > 1e-12 * squares ? difference / spread : 1;
    }

    /// <summary>
    /// With no opposite views, each view's centroid still follows centre + a cos θ + b sin θ, if the object stays in view.
    /// </summary>
    private double FromCentroids()
    {
        double[] centroids = [.. sinogram.Chunk(Detectors).Select(row =>
            row.Select((value, j) => double.IsFinite(value) ? value * j : 0).Sum() / row.Where(double.IsFinite).Sum())];
        double[] cosines = [.. scan.Degrees.Select(angle => double.CosPi(angle / 180))];
        double[] sines = Without([.. scan.Degrees.Select(angle => double.SinPi(angle / 180))], cosines);
        double[] constant = Without(Without([.. centroids.Select(_ => 1.0)], cosines), sines);
        double centre = SmallVector.Dot(constant, centroids) / SmallVector.Dot(constant, constant);
        return centre >= 0 && centre <= Detectors - 1
            ? centre
            : throw new ArgumentException("The views are too few or too alike for the centre to be found. Give the centre.");

        static double[] Without(double[] x, double[] direction)
        {
            double share = SmallVector.Dot(x, direction) / SmallVector.Dot(direction, direction);
            return [.. x.Zip(direction, (value, part) => value - share * part)];
        }
    }
}
