namespace Pnt.Cli;

internal static class BlurFlags
{
    public static readonly Flag Image = new("IMAGE", null, "The blurred image: grey or colour, a stack, or a 1-D signal.");

    public static readonly Flag Psf = new(
        "--psf",
        "FILE|SPEC",
        "The blur, which is scaled to sum 1: a file; in pixels gaussian:sigma=2, moffat:fwhm=3,beta=2.5, airy:radius=2, defocus:radius=5 " +
        "or motion:length=9,angle=30; in microns widefield:na=1.4,index=1.515,wavelength=0.52,pixel=0.065,step=0.2, or confocal with " +
        "those and pinhole=0.45. Plain defocus and motion learn their numbers from the picture.");

    public static readonly Flag Edges = new(
        "--boundary",
        "RULE",
        "What lies outside the frame: unknown (the default: it is solved for), reflect, zero, periodic or replicate.");

    public static readonly Flag Center = new("--psf-center", "ROW,COL", "The PSF's centre, counted from 0. Default: size // 2.");
    public static readonly Flag Flip = new("--flip-psf", null, "Turn the PSF by 180 degrees, for one that was made for correlation.");

    public static Flag[] All => [Image, Psf, Edges, Center, Flip, CommonFlags.PsfError];
}
