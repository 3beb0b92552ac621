namespace Pnt.Solver;

/// <summary>
/// The grid that a scan is solved on: the disc that its views see, widened for an object that reaches beyond it, and for a cone as tall as
/// its rays go. Lengths are in the user's pixels, and the views are in the order of their angles.
/// </summary>
internal static class ScanGrid
{
    public const double MostWidening = 2;

    /// <summary>The radius that the detector's farther end reaches, in the scan's unit of length.</summary>
    public static double FieldRadius(Scan scan)
    {
        double reach = (Math.Max(scan.Centre, scan.Detectors - 1 - scan.Centre) + 0.5) * scan.Pitch;
        return scan.IsFan ? scan.SourceToAxis * reach / double.Hypot(reach, scan.SourceToDetector) : reach;
    }

    /// <summary>For a model, which must explain all that the rays cross.</summary>
    public static Scan Whole(Scan scan, Coverage coverage, double widening)
    {
        Scan own = InPixels(scan, coverage);

        // Over a limited range, an object can stay in view and yet leave the disc.
        double radius = Math.Max(widening * FieldRadius(own), coverage.IsLimited ? scan.Size / 2.0 : 0);
        own = WithRadius(own, Math.Max(radius, 1));
        if (!own.IsCone)
        {
            return own;
        }

        double spread = own.PitchAtAxis * (1 + own.Radius / own.SourceToAxis);
        int above = (int)Math.Max(0, Math.Ceiling((own.CentreRow + 0.5) * spread - own.CentreSlice - 0.5));
        int below = (int)Math.Max(0, Math.Ceiling((own.Rows - 0.5 - own.CentreRow) * spread - (own.Slices - 0.5 - own.CentreSlice)));
        return own with { Slices = above + own.Slices + below, CentreSlice = own.CentreSlice + above };
    }

    /// <summary>
    /// For a back-projection, which finds each pixel by itself. Over a full turn, an offset detector is padded to be even.
    /// </summary>
    public static Scan Shown(Scan scan, Coverage coverage)
    {
        Scan own = InPixels(scan, coverage);
        int excess = coverage.IsFullTurn ? (int)Math.Round(own.Detectors - 1 - 2 * own.Centre) : 0;
        own = own with { Radius = FieldRadius(own) };
        return own with { Detectors = own.Detectors + Math.Abs(excess), Centre = own.Centre + Math.Max(excess, 0) };
    }

    /// <summary>The same scan with pixels and detectors twice as large, and with one view in so many.</summary>
    public static Scan Halved(Scan scan, int viewStride) => scan with
    {
        PixelSize = 2 * scan.PixelSize,
        Radius = scan.Radius / 2,
        Size = 2 * (int)Math.Ceiling(scan.Radius / 2) + 2,
        Degrees = [.. scan.Degrees.Where((_, view) => view % viewStride == 0)],
        Detectors = scan.Detectors / 2,
        Pitch = 2 * scan.Pitch,
        Centre = (scan.Centre - 0.5) / 2,
        Rows = Simd.DivideUp(scan.Rows, 2),
        CentreRow = (scan.CentreRow - 0.5) / 2,
        Slices = Simd.DivideUp(scan.Slices, 2),
        CentreSlice = (scan.CentreSlice - 0.5) / 2,
    };

    /// <summary>
    /// By what factor the object may be wider than the view. The line integrals at the detector's end are this share of the largest, which
    /// for a uniform disc gives its radius.
    /// </summary>
    public static double WideningFor(double edgeShare)
    {
        const double LeastShare = 0.08, Margin = 1.12, Step = 0.25;
        double radius = Margin / Math.Sqrt(Math.Max(1 - edgeShare * edgeShare, 0));
        return edgeShare > LeastShare ? Math.Min(Step * Math.Ceiling(radius / Step), MostWidening) : 1;
    }

    private static Scan InPixels(Scan scan, Coverage coverage) => scan with
    {
        PixelSize = 1,
        Degrees = Array.ConvertAll(coverage.Order, view => scan.Degrees[view]),
        Pitch = scan.Pitch / scan.PixelSize,
        SourceToAxis = scan.SourceToAxis / scan.PixelSize,
        SourceToDetector = scan.SourceToDetector / scan.PixelSize,
    };

    /// <summary>Its pixels line up with the user's. A fan's source stays outside its corners, on the coarser grids too.</summary>
    private static Scan WithRadius(Scan scan, double radius)
    {
        const double FarthestShare = 0.62;
        radius = scan.IsFan ? Math.Min(radius, Math.Max(FarthestShare * scan.SourceToAxis - 2, 1)) : radius;
        Guard.Size(int.CreateSaturating(4 * radius * radius), "the pixels of the field of view");
        return scan with { Radius = radius, Size = 2 * (int)Math.Ceiling(radius) + 2 + scan.Size % 2 };
    }
}
