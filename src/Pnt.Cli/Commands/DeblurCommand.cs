namespace Pnt.Cli;

internal static class DeblurCommand
{
    private const int WidestTable = 8;

    private static readonly Flag Image = new("IMAGE", null, "The blurred image: grey or colour, a stack, or a 1-D signal.");

    private static readonly Flag Edges = new(
        "--boundary",
        "RULE",
        "What lies outside the frame: unknown (the default: it is solved for), reflect, zero, periodic or replicate.");

    public static readonly Verb Verb = new(
        "deblur",
        "Remove a known blur from an image.\n" +
        "Example: pnt deblur photo.png --psf psf.png -o sharp.png",
        [Image, PsfInput.Psf, Edges, PsfInput.Center, PsfInput.Flip, CommonFlags.PsfError, CommonFlags.Output, .. CommonFlags.Solving],
        session => JobRunner.Run(session, Load));

    private static Problem Load(Session session)
    {
        Arguments arguments = session.Arguments;
        Boundary boundary = arguments.Choice(
            Edges,
            ("unknown", Boundary.Unknown),
            ("reflect", Boundary.Reflect),
            ("zero", Boundary.Zero),
            ("periodic", Boundary.Periodic),
            ("replicate", Boundary.Replicate)) ?? Boundary.Unknown;
        PsfInput psf = PsfInput.Load(session);
        DenseArray image = session.ReadDense(Image);

        // As in NumPy and MATLAB, rows × columns × 3 is a colour picture, unless a 3-D PSF makes it a volume.
        bool isColor = image.IsColor || (image.Shape is [_, _, 3] && psf.Shape.Length < 3);
        int[] axes = image.Shape[..(isColor ? ^1 : ^0)].ToArray();
        if (axes.Length is < 1 or > 3 || (psf.Shape.Length == 3 && axes.Length < 3))
        {
            throw arguments.Refuse(
                Image,
                $"its shape is {Shapes.Describe(image.Shape)}, which a {Shapes.Describe(psf.Shape)} PSF cannot blur. "
                    + "Give a signal, an image or a stack, with at least as many axes as the PSF.");
        }

        bool isStack = axes.Length == 3 && psf.Shape.Length < 3;
        FrameLayout layout = new(isStack ? axes[1..] : axes) { StackLength = isStack ? axes[0] : null, IsColor = isColor };
        psf = psf.FittedTo(session, layout.FrameShape);
        if (
            layout.FrameShape is [> WidestTable, > 1 and <= WidestTable and int width]
            && psf.Shape is [_, int psfWidth]
            && psfWidth > width)
        {
            throw arguments.Refuse(
                Image,
                $"it has only {width} columns, fewer than the PSF. If it is a table, pick the signal with FILE:COLUMN.");
        }

        session.Memory.RequireProblem(layout.FrameLength, layout.FrameLength);
        BlurOperator blur = session.Own(
            UsageException.Blame(arguments.Quote(PsfInput.Psf), () =>
                new BlurOperator(layout.FrameShape, psf.Taps, psf.Shape, boundary, psf.Centre, session.Team)));
        return new(arguments[Image]!, blur, image, layout, layout) { IntegerDepth = image.IntegerDepth };
    }
}
