namespace Pnt.Cli;

internal static class BlurFlags
{
    public static readonly Flag Image = new("IMAGE", null, "The blurred image: grey or colour, a stack, or a 1-D signal.");

    public static readonly Flag Psf = new(
        "--psf", "FILE|SPEC", "The blur: a file, gaussian:sigma=2, defocus:radius=5 or motion:length=9,angle=30. It is scaled to sum 1.");

    public static readonly Flag Edges = new(
        "--boundary",
        "RULE",
        "What lies outside the frame: unknown (the default: it is solved for), reflect, zero, periodic or replicate.");

    public static readonly Flag Center = new("--psf-center", "ROW,COL", "The PSF's centre, counted from 0. Default: size // 2.");
    public static readonly Flag Flip = new("--flip-psf", null, "Turn the PSF by 180 degrees, for one that was made for correlation.");

    public static Flag[] All => [Image, Psf, Edges, Center, Flip, CommonFlags.PsfError];
}
