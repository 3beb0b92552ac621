namespace Pnt.Cli;

internal static class TomoCommand
{
    public static readonly Verb Verb = new(
        "tomo",
        "Reconstruct slices from their projections.\n" +
        "Example: pnt tomo sinogram.npy --angles 0:180 --center auto -o slice.tif",
        [.. TomoFlags.All, CommonFlags.Output, .. CommonFlags.Solving, CommonFlags.Mpi],
        session => JobRunner.Run(session, ScanInput.Load))
    {
        MainFlags =
        [
            TomoFlags.Angles, TomoFlags.Center, TomoFlags.Flat, TomoFlags.Slices, TomoFlags.Geometry,
            CommonFlags.Output, CommonFlags.Report,
        ],
    };
}
