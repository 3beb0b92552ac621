namespace Pnt.Solver;

/// <summary>Poses the deblurring of a signal, a picture, a volume or a stack.</summary>
internal static class BlurProblem
{
    private const int ColorChannels = 3;

    // A tall array no wider than this is more likely a table than a picture.
    private const int WidestTable = 8;

    /// <summary>The caller disposes the model.</summary>
    public static Problem Pose(ShapedArray image, BlurSettings blur, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        Psf psf = Psf.Of(blur, workshop);
        FrameLayout layout;
        if (blur.Axes == AxisRoles.AllBlurred)
        {
            layout = image.Shape.Length == psf.Shape.Length
                ? new(image.Shape)
                : throw names.Refuse(Setting.Psf, $"it has {psf.Shape.Length} axes and the data have {image.Shape.Length}. Give as many.");
        }
        else
        {
            layout = LayoutOf(image.Shape, psf, blur.Axes == AxisRoles.Color, names);
            psf = psf.FittedTo(layout.FrameShape, names);
            RefuseTable(layout, psf, names);
        }

        // A frame may be solved in tiles, so only the inversion knows its memory.
        MemoryBudget.RequireSize(layout.FrameLength, layout.FrameLength);
        BlurOperator model = names.Blame(Setting.Psf, () =>
            new BlurOperator(layout.FrameShape, psf.Taps, psf.Shape, blur.Boundary, psf.Center, workshop.Team));
        return new(model, image.Values, layout, layout) { IntegerDepth = image.IntegerDepth };
    }

    private static FrameLayout LayoutOf(int[] shape, Psf psf, bool isKnownColor, Vocabulary names)
    {
        // As in NumPy and MATLAB, rows × columns × 3 is a colour picture, unless a 3-D PSF makes it a volume.
        bool isVolume = psf.Shape.Length == 3;
        bool isColor = isKnownColor || shape is [_, _, _, ColorChannels] || (shape is [_, _, ColorChannels] && !isVolume);
        if (isColor && shape is not [_, .., ColorChannels])
        {
            throw names.Refuse(Setting.Data, $"its shape is {Wording.Shape(shape)}, but colour needs a last axis of {ColorChannels}.");
        }

        int[] axes = isColor ? shape[..^1] : shape;
        if (axes.Length is < 1 or > 3 || (isVolume && axes.Length < 3))
        {
            throw names.Refuse(
                Setting.Data,
                $"its shape is {Wording.Shape(shape)}, which a {Wording.Shape(psf.Shape)} PSF cannot blur. " +
                "Give a signal, an image or a stack, with at least as many axes as the PSF.");
        }

        bool isStack = axes.Length == 3 && !isVolume;
        return new(isStack ? axes[1..] : axes) { StackLength = isStack ? axes[0] : null, Channels = isColor ? ColorChannels : 1 };
    }

    private static void RefuseTable(FrameLayout layout, Psf psf, Vocabulary names)
    {
        if (layout.FrameShape is [> WidestTable, > 1 and <= WidestTable and int width] && psf.Shape is [_, int reach] && reach > width)
        {
            throw names.Refuse(Setting.Data, $"it has only {width} columns, fewer than the PSF. If it is a table, {names.PickColumn}.");
        }
    }
}
