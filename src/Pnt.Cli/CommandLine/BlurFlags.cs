namespace Pnt.Cli;

internal static class BlurFlags
{
    public static readonly Flag Image = new("IMAGE", null, "The blurred image: grey or colour, a stack or a hyperstack, or a 1-D signal.");

    public static readonly Flag Psf = new(
        "--psf",
        "FILE|SPEC",
        "The blur, which is scaled to sum 1: a file; in pixels gaussian:sigma=2, moffat:fwhm=3,beta=2.5, airy:radius=2, defocus:radius=5 " +
        "or motion:length=9,angle=30; in microns widefield:na=1.4,index=1.515,wavelength=0.52,pixel=0.065,step=0.2, or confocal with " +
        "those and pinhole=0.45. pixel and step default to the image's calibration. Plain defocus and motion learn their numbers from " +
        "the picture. A file with colours or channels gives each channel its own.");

    public static readonly Flag Edges = new(
        "--boundary",
        "RULE",
        "What lies outside the frame: unknown (the default: it is solved for), reflect, zero, periodic or replicate.");

    public static readonly Flag Center = new("--psf-center", "ROW,COL", "The PSF's centre, counted from 0. Default: size // 2.");
    public static readonly Flag Flip = new("--flip-psf", null, "Turn the PSF by 180 degrees, for one that was made for correlation.");
    public static readonly Flag Raw = new("--raw-psf", null, "Do not scale the PSF to sum 1, as for a seismic wavelet.");

    public static readonly Flag Scale = new(
        "--psf-scale",
        "F",
        "The size of the PSF's pixels over the image's: one, or one for each axis. Default: from the files' calibrations, or 1.");

    public static readonly Flag Axes = new(
        "--axes",
        "TZCYX",
        "The image's axes in order: time, depth, channel, rows and columns, such as ZCYX or YXC. Default: what the file says.");

    public static Flag[] All => [Image, Psf, Edges, Axes, Center, Flip, Raw, Scale, CommonFlags.PsfError];
}
