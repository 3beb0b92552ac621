namespace Pnt.Solver;

/// <summary>Looks at a sinogram for the mistakes that users make in describing a scan.</summary>
internal static class ScanDoubts
{
    // A sinogram is transposed if its rows' sums vary this many times as much as its columns', and by a share more.
    private const double TransposedContrast = 4, TransposedMargin = 0.05;

    // An axis is elsewhere if it is off by this many detectors, and by this share of the distance that the object moves between views.
    private const double LeastShift = 1, StepShare = 0.25;

    /// <summary>Every view sees the same mass, so a sinogram's rows have nearly equal sums, and its columns do not.</summary>
    public static void WarnIfTransposed(double[] sinogram, int detectors, Workshop workshop)
    {
        double[] rowSums = new double[sinogram.Length / detectors];
        double[] columnSums = new double[detectors];
        for (int i = 0; i < sinogram.Length; i++)
        {
            double value = double.IsFinite(sinogram[i]) ? sinogram[i] : 0;
            rowSums[i / detectors] += value;
            columnSums[i % detectors] += value;
        }

        if (Variation(rowSums) > TransposedContrast * Variation(columnSums) + TransposedMargin)
        {
            workshop.Warn(
                WarningKind.SinogramTransposed,
                "the sinogram looks transposed: its columns have equal sums, as views should. " +
                $"If they are the angles, add {workshop.Names.Switch(Setting.Transpose)}.");
        }
    }

    /// <summary>Counts are never negative, and are highest at an end of the detector, where line integrals are lowest.</summary>
    public static bool WarnIfCounts(double[] sinogram, int detectors, Workshop workshop)
    {
        const double EndExcess = 1.08;
        int reach = Math.Max(1, detectors / 20);
        double MeanOf(Func<int, bool> isTaken) =>
            sinogram.Where((value, i) => isTaken(i % detectors) && double.IsFinite(value)).DefaultIfEmpty(0).Average();
        double first = MeanOf(j => j < reach), last = MeanOf(j => j >= detectors - reach), all = MeanOf(_ => true);
        bool isCounts = Finite.Range(sinogram).Low >= 0 && (first + last) / 2 > EndExcess * all && Math.Min(first, last) > all / 2;
        if (isCounts)
        {
            Vocabulary names = workshop.Names;
            workshop.Warn(
                WarningKind.CountsWithoutFlat,
                $"the data look like raw counts: they are about {Wording.Number(Math.Max(first, last), 3)} at the detector's ends, and " +
                $"less behind the object. If they are, give {names[Setting.Flat]}, " +
                $"or {names.With(Setting.Flat, "auto")} to take it from the air.");
        }

        return isCounts;
    }

    /// <summary>
    /// Whether the last view is the first once more, or its mirror image about a centre. It is then nearer the first than the second is,
    /// by the motion of one step. The third view tells that motion from the noise.
    /// </summary>
    public static bool RepeatsFirstView(double[] sinogram, int detectors, double? mirror)
    {
        // A mirror image is interpolated, which can hide a quarter of the distance that is noise.
        const double LeastMotionShare = 0.1, MirrorShare = 0.55;
        int views = sinogram.Length / detectors;
        double Distance(int view, int other, double? about)
        {
            double sum = 0, count = 0;
            for (int j = 0; j < detectors; j++)
            {
                double at = 2 * about - j ?? j, miss = double.NaN;
                if (at >= 0 && at < detectors - 1)
                {
                    ReadOnlySpan<double> pair = sinogram.AsSpan(other * detectors + (int)at, 2);
                    miss = sinogram[view * detectors + j] - double.Lerp(pair[0], pair[1], at - (int)at);
                }

                sum += double.IsFinite(miss) ? miss * miss : 0;
                count += double.IsFinite(miss) ? 1 : 0;
            }

            return sum / count;
        }

        if (views < 8)
        {
            return false;
        }

        double step = Math.Min(Distance(0, 1, null), Distance(views - 1, views - 2, null));
        double motion = (Math.Min(Distance(0, 2, null), Distance(views - 1, views - 3, null)) - step) / 3;
        double closing = Distance(0, views - 1, mirror);
        return closing < step / 4 ||
            (motion > LeastMotionShare * step && closing < (mirror is null ? step - 0.6 * motion : MirrorShare * step));
    }

    /// <summary>Sets the axis that is used beside those that a few slices show. Each sinogram comes with its slice's number.</summary>
    public static void WarnOfAxis(ScanGeometry geometry, bool isFound, (int Slice, double[] Sinogram)[] slices, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        Scan scan = geometry.ToScan();
        Coverage coverage = new(scan.Degrees);
        double CenterOf(double[] sinogram) => new CenterSearch(scan, sinogram).TryMatch() ?? double.NaN;
        var found = slices.Select(each => (each.Slice, Center: CenterOf(each.Sinogram))).Where(each => each.Center >= 0).ToArray();
        double least = Math.Max(LeastShift, coverage.IsFullTurn ? 0 : StepShare * coverage.Step * scan.Detectors / 2);
        if (found is [var top, var middle, var bottom] && Math.Abs(bottom.Center - top.Center) > least &&
            Math.Abs(middle.Center - (top.Center + bottom.Center) / 2) < Math.Abs(bottom.Center - top.Center) / 3)
        {
            double tilt = double.RadiansToDegrees(Math.Atan2(bottom.Center - top.Center, bottom.Slice - top.Slice));
            workshop.Warn(
                WarningKind.AxisDrifts,
                $"the axis drifts from {top.Center:F1} in slice {top.Slice} to {bottom.Center:F1} in slice {bottom.Slice}, " +
                $"so the ends of the stack will be smeared. Turn the views by {Math.Abs(tilt):G2}°, " +
                $"or solve a few {names[Setting.Slices]} at a time with {names.With(Setting.Center, "auto")}.");
        }
        else if (!isFound && found.Length > 0 && Array.TrueForAll(found, each => Math.Abs(each.Center - scan.Centre) > 1.5 * least))
        {
            workshop.Warn(
                WarningKind.AxisElsewhere,
                $"opposite views put the axis at {found[found.Length / 2].Center:F1}, not at {scan.Centre:G6}, " +
                $"and a wrong axis draws arcs round every edge. Give {names.With(Setting.Center, "auto")}.");
        }
    }

    /// <summary>The spread of some sums, relative to their mean.</summary>
    private static double Variation(double[] sums) =>
        Math.Sqrt(Math.Max(0, sums.Average(sum => sum * sum) / Math.Pow(sums.Average(), 2) - 1));
}
