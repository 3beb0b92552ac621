namespace Pnt.Cli;

internal static class TomoCommand
{
    private static readonly Flag Sinogram = new("SINOGRAM", null, "Line integrals, as [angle, detector].");
    private static readonly Flag Angles = new(
        "--angles",
        "FILE|START:STOP",
        "In degrees. 0:180 spreads the rows evenly and leaves out the end.");
    private static readonly Flag Size = new("--size", "N", "The image's side in pixels. Default: as wide as the detector.");
    private static readonly Flag PixelSize = new("--pixel-size", "P", "A pixel's side. Default: the detector pitch.");
    private static readonly Flag Pitch = new("--detector-pitch", "D", "The distance between detectors. Default: 1.");
    private static readonly Flag Center = new("--center", "C", "The detector index of the rotation axis. Default: the middle.");

    public static readonly Verb Verb = new(
        "tomo",
        "Reconstruct a slice from its projections.\n" +
        "Example: pnt tomo sinogram.npy --angles 0:180 --noise-std 0.01 --prior exponential:l=10 -o slice.png",
        [Sinogram, Angles, Size, PixelSize, Pitch, Center, CommonFlags.Output, .. CommonFlags.Solving],
        session => JobRunner.Run(session, Load));

    private static Problem Load(Session session)
    {
        Arguments arguments = session.Arguments;
        DenseArray sinogram = Grey.Of(session.ReadDense(Sinogram));
        if (sinogram.Shape is not [int views, int detectors])
        {
            throw arguments.Refuse(Sinogram, $"its shape is {Wording.Shape(sinogram.Shape)}. Give an array [angle, detector].");
        }

        double pitch = arguments.Positive(Pitch) ?? 1;
        double pixelSize = arguments.Positive(PixelSize) ?? pitch;
        int size = arguments.Integer(Size, 1) ?? (int)Math.Ceiling(detectors * pitch / pixelSize - 1e-9);
        session.Memory.RequireProblem(sinogram.Values.Length, (double)size * size);
        var geometry = new ScanGeometry
        {
            Degrees = ReadAngles(session, views),
            Detectors = detectors,
            Size = size,
            DetectorPitch = pitch,
            PixelSize = pixelSize,
            Center = arguments.Number(Center, value => value >= 0 && value <= detectors - 1, $"a detector index from 0 to {detectors - 1}"),
        };
        LinearOperator model = session.Own(
            UsageException.Blame(arguments.Quote(Angles), () => LinearOperator.Tomography(geometry, session.Team)));
        return new(arguments[Sinogram]!, model, sinogram, new([views, detectors]), new([size, size]));
    }

    private static ReadOnlyMemory<double> ReadAngles(Session session, int views)
    {
        if (session.Arguments.Required(Angles).Split(':').Select(Arguments.ParseNumber).ToArray() is [double start, double stop])
        {
            return Enumerable.Range(0, views).Select(view => start + (stop - start) * view / views).ToArray();
        }

        ReadOnlyMemory<double> degrees = session.ReadDense(Angles).Values;
        return degrees.Length == views
            ? degrees
            : throw session.Arguments.Refuse(
                Angles,
                $"it has {degrees.Length} angles, but the sinogram has {views} rows. Give one for each.");
    }
}
