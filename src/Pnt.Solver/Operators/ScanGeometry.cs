namespace Pnt.Solver;

/// <summary>
/// An X-ray scan of a square image. With x to the right, y up and the origin at the image's centre, the detector's coordinate
/// at angle θ runs along (cos θ, sin θ), and detector j sits at (j − <see cref="Center"/>) × <see cref="DetectorPitch"/>.
/// The beam is parallel unless <see cref="SourceToAxis"/> and <see cref="SourceToDetector"/> are set.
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
    /// Estimates <see cref="Center"/> by matching rays that run in opposite directions, or else from the views' centroids.
    /// </summary>
    /// <param name="sinogram">Line integrals as [angle, detector]. NaN values are left out.</param>
    /// <exception cref="ArgumentException">The sinogram does not show where its centre is.</exception>
    public double FindCenter(ReadOnlySpan<double> sinogram)
    {
        Scan scan = ToScan();
        Require.Length(sinogram, (long)Degrees.Length * Detectors);
        return new CenterSearch(scan, sinogram.ToArray()).Find();
    }

    internal Scan ToScan()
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
