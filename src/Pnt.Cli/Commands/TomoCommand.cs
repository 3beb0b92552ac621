using static Pnt.Cli.TomoFlags;

namespace Pnt.Cli;

internal static class TomoCommand
{
    public static readonly Verb Verb = new(
        "tomo",
        "Reconstruct slices from their projections.\n" +
        "Example: pnt tomo sinogram.npy --angles 0:180 --center auto -o slice.tif",
        [.. All, CommonFlags.Output, .. CommonFlags.Solving],
        session => JobRunner.Run(session, Load));

    private enum Beam
    {
        Parallel,
        Fan,
        Spherical,
    }

    private static Problem Load(Session session)
    {
        Arguments arguments = session.Arguments;
        Beam beam = arguments.Choice(Geometry, ("parallel", Beam.Parallel), ("fan", Beam.Fan), ("spherical", Beam.Spherical))
            ?? Beam.Parallel;
        Flag[] foreign = beam switch
        {
            Beam.Parallel => [SourceOrigin, SourceDetector],
            Beam.Spherical => [SourceOrigin, SourceDetector, Center],
            _ => [],
        };
        if (Array.Find(foreign, arguments.Has) is { } misplaced)
        {
            throw arguments.Refuse(
                misplaced,
                $"a {beam.ToString().ToLowerInvariant()} geometry has no use for it. Leave it out, or check --geometry.");
        }

        double Distance(Flag flag) =>
            arguments.Positive(flag) ?? throw new UsageException($"a fan beam needs {flag} {flag.Value}. {flag.Help}");
        var (origin, detector) = beam == Beam.Fan ? (Distance(SourceOrigin), Distance(SourceDetector)) : ((double?)null, (double?)null);
        var scan = new ScanInput(session);
        double pitch = arguments.Positive(Pitch) ?? 1;
        double pitchAtAxis = pitch * (origin / detector ?? 1);
        double pixelSize = arguments.Positive(PixelSize) ?? pitchAtAxis;
        int size = arguments.Integer(Size, 1)
            ?? (int)
                Math.Max(
                    1,
                    beam == Beam.Spherical
                        ? Math.Round(scan.Detectors / Math.Sqrt(2))
                        : Math.Ceiling(scan.Detectors * pitchAtAxis / pixelSize - 1e-9));
        session.Memory.RequireProblem(scan.Layout.FrameLength, (double)size * size);
        var geometry = new ScanGeometry
        {
            Degrees = scan.Degrees,
            Detectors = scan.Detectors,
            Size = size,
            DetectorPitch = pitch,
            PixelSize = pixelSize,
            SourceToAxis = origin,
            SourceToDetector = detector,
        };
        bool isAuto = arguments[Center] == "auto";
        double? center = isAuto
            ? Math.Round(UsageException.Blame(arguments.Quote(Center), () => geometry.FindCenter(scan.MiddleSinogram.Span)), 2)
            : arguments.Number(
                Center,
                value => value >= 0 && value <= scan.Detectors - 1,
                $"auto, or a detector index from 0 to {scan.Detectors - 1}");
        LinearOperator model = session.Own(
            UsageException.Blame($"{Geometry} {beam.ToString().ToLowerInvariant()}", () =>
                beam == Beam.Spherical
                    ? LinearOperator.SphericalMeans(size, scan.Degrees, scan.Detectors, pixelSize, session.Team)
                    : LinearOperator.Tomography(geometry with { Center = center }, session.Team)));
        return new(arguments[Sinogram]!, model, scan.Sinograms, scan.Layout, scan.Layout with { FrameShape = [size, size], Arrange = null })
        {
            Center = beam == Beam.Spherical ? null : (center ?? (scan.Detectors - 1) / 2.0, isAuto),
        };
    }
}
