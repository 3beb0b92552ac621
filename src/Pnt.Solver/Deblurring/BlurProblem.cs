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
        PointSpread? named = blur.PsfName is { } name ? names.Blame(Setting.Psf, () => Named(name, image, blur.Axes, workshop)) : null;
        Psf psf = Psf.Of(blur, named, workshop);
        FrameLayout layout;
        if (blur.Axes == AxisRoles.AllBlurred)
        {
            layout = image.Shape.Length == psf.Shape.Length
                ? new(image.Shape)
                : throw names.Refuse(Setting.Psf, $"it has {psf.Shape.Length} axes and the data have {image.Shape.Length}. Give as many.");
        }
        else
        {
            layout = LayoutOf(image.Shape, psf.Shape, blur.Axes == AxisRoles.Color, names);
            psf = psf.FittedTo(layout.FrameShape, names);
            RefuseTable(layout, psf, names);
        }

        // A frame may be solved in tiles, so only the inversion knows its memory.
        MemoryBudget.RequireSize(layout.FrameLength, layout.FrameLength);
        BlurOperator model = names.Blame(Setting.Psf, () =>
            new BlurOperator(layout.FrameShape, psf.Taps, psf.Shape, blur.Boundary, psf.Center, workshop.Team));
        return new(model, image.Values, layout, layout)
        {
            IntegerDepth = image.IntegerDepth,
            IsAutomatic = true,
            LearnedPsf = named is { IsLearned: true } ? $"{named}" : null,
        };
    }

    /// <summary>A microscope's PSF makes a volume of a stack. Any other is learned, if need be, from the middle picture.</summary>
    private static PointSpread Named(string name, ShapedArray image, AxisRoles axes, Workshop workshop)
    {
        Spec spec = Spec.Parse(name, NamedPsfs.Kinds);
        FrameLayout layout = LayoutOf(image.Shape, psfShape: [1, 1], axes == AxisRoles.Color, workshop.Names);
        int[] shape = spec.Kind is "widefield" or "confocal" && layout.StackLength is { } planes
            ? [planes, .. layout.FrameShape]
            : layout.FrameShape;
        double[] frame = PsfSearch.IsOpen(spec) ? layout.Extract(image.Values.Span, layout.MiddleFrame) : [];
        return PointSpread.Parse(name, shape, frame, workshop.Team);
    }

    private static FrameLayout LayoutOf(int[] shape, int[] psfShape, bool isKnownColor, Vocabulary names)
    {
        // As in NumPy and MATLAB, rows × columns × 3 is a colour picture, unless a 3-D PSF makes it a volume.
        bool isVolume = psfShape.Length == 3;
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
                $"its shape is {Wording.Shape(shape)}, which a {psfShape.Length}-D PSF cannot blur. " +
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
