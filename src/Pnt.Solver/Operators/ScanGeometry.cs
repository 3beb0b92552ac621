namespace Pnt.Solver;

/// <summary>
/// An X-ray scan of a square image. With x to the right, y up and the origin at the image's centre, the detector's coordinate
/// at angle θ runs along (cos θ, sin θ), and detector j sits at (j − <see cref="Center"/>) × <see cref="DetectorPitch"/>.
/// The beam is parallel unless <see cref="SourceToAxis"/> and <see cref="SourceToDetector"/> are set, and then a fan unless
/// <see cref="Rows"/> makes it a cone.
/// </summary>
public sealed record ScanGeometry
{
    // The projector follows each view along rows or along columns, so no ray may run parallel to both.
    private const double MaxHalfFanDegrees = 40;

    /// <summary>The angle of each view, in degrees, counter-clockwise.</summary>
    public required ReadOnlyMemory<double> Degrees { get; init; }

    /// <summary>The number of detectors in a view.</summary>
    public required int Detectors { get; init; }

    /// <summary>The image's side, in pixels.</summary>
    public required int Size { get; init; }

    /// <summary>The distance between detectors, which sets the length unit. The default is 1.</summary>
    public double DetectorPitch { get; init; } = 1;

    /// <summary>A pixel's side. The default is the detector pitch as seen at the axis.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The detector index, possibly fractional, onto which the axis projects. The default is the middle.</summary>
    public double? Center { get; init; }

    /// <summary>For a flat fan beam, the distance R from the source to the axis. At θ = 0 the source is at (0, −R).</summary>
    public double? SourceToAxis { get; init; }

    /// <summary>For a flat fan beam, the distance from the source to the detector.</summary>
    public double? SourceToDetector { get; init; }

    /// <summary>
    /// For a cone beam, the detector's rows, with row 0 on top. Its detectors are square. The volume has cubic voxels, with slice 0 on top,
    /// and is as tall as the rows see at the axis.
    /// </summary>
    public int? Rows { get; init; }

    /// <summary>The row, possibly fractional, that a cone's source faces. The default is the middle.</summary>
    public double? CenterRow { get; init; }

    /// <summary>
    /// Estimates <see cref="Center"/> by matching rays that run in opposite directions, or else from the views' centroids.
    /// </summary>
    /// <param name="sinogram">Line integrals as [angle, detector], or a cone's as [angle, row, detector]. NaN values are left out.</param>
    /// <exception cref="ArgumentException">The sinogram does not show where its centre is.</exception>
    public double FindCenter(ReadOnlySpan<double> sinogram)
    {
        Scan scan = ToScan();
        Require.Length(sinogram, (long)Degrees.Length * (Rows ?? 1) * Detectors);
        return new CenterSearch(scan, scan.IsCone ? CentralFan(scan, sinogram, ConeShare.Whole(scan)) : sinogram.ToArray()).Find();
    }

    /// <summary>The mean of the rows that the source faces, which see nearly one slice. Each rank gives its own rows.</summary>
    internal static double[] CentralFan(Scan scan, ReadOnlySpan<double> views, ConeShare share)
    {
        const double ReachShare = 0.04;
        double middle = Math.Clamp(scan.CentreRow, 0, scan.Rows - 1), reach = Math.Max(0.5, ReachShare * scan.Rows);
        Interval own = share.OwnRows, rows = Interval.Between((int)Math.Ceiling(middle - reach), (int)(middle + reach) + 1).Within(own);
        double[] fan = new double[scan.Views * scan.Detectors], counts = new double[fan.Length];
        for (int i = 0; i < fan.Length; i++)
        {
            for (int row = rows.Start; row < rows.End; row++)
            {
                double value = views[(i / scan.Detectors * own.Count + row - own.Start) * scan.Detectors + i % scan.Detectors];
                fan[i] += double.IsFinite(value) ? value : 0;
                counts[i] += double.IsFinite(value) ? 1 : 0;
            }
        }

        share.Ranks.Sum(fan);
        share.Ranks.Sum(counts);
        return [.. fan.Zip(counts, (sum, count) => sum / count)];
    }

    internal Scan ToScan()
    {
        Scan scan = ToSlice();
        if (Rows is not { } rows)
        {
            return CenterRow is null
                ? scan
                : throw new ArgumentException("Only a cone has a centre row. Give its rows.", nameof(CenterRow));
        }

        if (!scan.IsFan)
        {
            throw new ArgumentException("A cone needs the distances from its source to the axis and to the detector.", nameof(Rows));
        }

        // Keeps a height that is a whole number of voxels from rounding up to one more.
        const double Slack = 1e-9;
        double middle = (rows - 1) / 2.0, centerRow = CenterRow ?? middle, slicesPerRow = scan.PitchAtAxis / scan.PixelSize;
        Guard.AllFinite([centerRow], nameof(CenterRow));
        int slices = int.CreateSaturating(Math.Max(1, Math.Ceiling(rows * slicesPerRow - Slack)));
        Guard.Size(rows, nameof(Rows));
        Guard.Size(slices, nameof(Size));
        double centerSlice = (slices - 1) / 2.0 + (centerRow - middle) * slicesPerRow;
        return scan with { Rows = rows, CentreRow = centerRow, Slices = slices, CentreSlice = centerSlice };
    }

    private Scan ToSlice()
    {
        Guard.Shape([Size, Size], nameof(Size));
        Guard.Shape([Degrees.Length, Detectors], nameof(Detectors));
        Guard.AllFinite(Degrees.Span, nameof(Degrees));
        double pitch = Guard.Positive(DetectorPitch);
        double center = Center ?? (Detectors - 1) / 2.0;
        Guard.AllFinite([center], nameof(Center));
        if (SourceToAxis is null && SourceToDetector is null)
        {
            return new(Size, Guard.Positive(PixelSize ?? pitch, nameof(PixelSize)), Degrees.ToArray(), Detectors, pitch, center);
        }

        double origin = Guard.Positive(SourceToAxis ?? 0, nameof(SourceToAxis));
        double detector = Guard.Positive(SourceToDetector ?? 0, nameof(SourceToDetector));
        double pixel = Guard.Positive(PixelSize ?? pitch * origin / detector, nameof(PixelSize));
        double corner = Size * pixel / Math.Sqrt(2);
        if (origin <= corner)
        {
            throw new ArgumentException(
                $"The source, {origin:G6} from the axis, passes through the image, whose corners are {corner:G6} out. " +
                "Check the distances' units, or use a smaller image.");
        }

        double halfFan = double.RadiansToDegrees(Math.Atan((Math.Max(center, Detectors - 1 - center) + 0.5) * pitch / detector));
        if (halfFan > MaxHalfFanDegrees)
        {
            throw new ArgumentException(
                $"The fan opens {halfFan:F0}° to one side, and the limit is {MaxHalfFanDegrees}°. " +
                "Check that the detector pitch and the distances have the same unit.");
        }

        return new(Size, pixel, Degrees.ToArray(), Detectors, pitch, center, origin, detector);
    }
}
