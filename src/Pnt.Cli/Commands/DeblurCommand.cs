namespace Pnt.Cli;

internal static class DeblurCommand
{
    public static readonly Verb Verb = new(
        "deblur",
        "Remove a known blur from an image.\n" +
        "Example: pnt deblur photo.png --psf psf.png -o sharp.png",
        [.. BlurFlags.All, CommonFlags.Output, .. CommonFlags.Solving, CommonFlags.Mpi],
        session => JobRunner.Run(session, BlurInput.Load))
    {
        MainFlags = [BlurFlags.Psf, CommonFlags.Output, CommonFlags.Report, CommonFlags.StdOut, CommonFlags.NoiseStd],
    };
}
