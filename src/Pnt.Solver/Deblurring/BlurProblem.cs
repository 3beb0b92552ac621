namespace Pnt.Solver;

/// <summary>Poses the deblurring of a signal, a picture, a volume, a stack or a hyperstack.</summary>
internal static class BlurProblem
{
    // A tall array no wider than this is more likely a table than a picture.
    private const int WidestTable = 8;

    // A calibration whose steps differ by more than this factor has mixed its units.
    private const double MostAnisotropy = 100;

    /// <summary>The caller disposes the models.</summary>
    public static Problem Pose(ShapedArray image, BlurSettings blur, Workshop workshop) => Pose(BlurSource.Of(image), blur, workshop);

    /// <summary>The same for data that are still to be read. If ranks share several frames, those are left to be read in slabs.</summary>
    public static Problem Pose(BlurSource image, BlurSettings blur, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        PointSpread? named = blur.PsfName is { } name ? names.Blame(Setting.Psf, () => PsfSource.Named(name, image, blur, workshop)) : null;
        ShapedArray[] arrays = (blur.Psf, named) switch
        {
            ({ } given, null) => PsfSource.Split(given, image.Shape, blur, workshop),
            (null, not null) => [named.ToArray()],
            _ => throw names.Refuse(Setting.Psf, "give either an array, or a name such as gaussian:sigma=2."),
        };

        // The channels' PSFs are mostly alike, and so are their faults.
        HashSet<WarningKind> told = [];
        Workshop once = workshop with { Listener = warning => (told.Add(warning.Kind) ? workshop.Listener : null)?.Invoke(warning) };
        Psf[] psfs = Array.ConvertAll(arrays, array => Psf.Of(array, blur, once));
        var (layout, frames) = Arrange(image.Shape, psfs, blur, workshop);
        if (blur.Axes != AxisRoles.AllBlurred)
        {
            psfs = Array.ConvertAll(psfs, psf => psf.FittedTo(layout.FrameShape, names));
            RefuseTable(layout, psfs[0], names);
        }

        // A frame may be solved in tiles, so only the inversion knows its memory.
        MemoryBudget.RequireSize(layout.FrameLength, layout.FrameLength);
        Slabs? slabs = workshop.Ranks.Count > 1 && layout.Count > 1 ? SlabsOf(image, layout, blur, workshop) : null;
        ReadOnlyMemory<double> data = slabs is null ? image.Whole : default;
        int shown = psfs.Length / 2;
        if (named is null && blur.Axes != AxisRoles.AllBlurred && workshop.Ranks.IsFirst)
        {
            FrameLayout seen = slabs is null ? layout : layout.OfFrames(0, 1);
            ReadOnlyMemory<double> values = slabs?.Read(layout.MiddleFrame, seen) ?? data;
            PsfTurn.WarnIfTurned(psfs[shown], values.Span, seen, blur.IsPsfFlipped, workshop);
        }

        LinearOperator[] models = [.. psfs.Select(psf => names.Blame(Setting.Psf, () =>
            new BlurOperator(layout.FrameShape, psf.Taps, psf.Shape, blur.Boundary, psf.Center, workshop.Team)))];
        return new(models[shown], data, layout, layout)
        {
            IntegerDepth = image.IntegerDepth,
            IsAutomatic = true,
            LearnedPsf = named is { IsLearned: true } ? $"{named}" : null,
            Parts = frames is null ? null : new(frames, models),
            Slabs = slabs,
            Spacing = SpacingOf(blur.Voxel, layout.FrameShape.Length),
        };
    }

    private static Slabs SlabsOf(BlurSource image, FrameLayout layout, BlurSettings blur, Workshop workshop)
    {
        bool isVolume = layout.FrameShape.Length == 3;
        BlurAxes axes = BlurAxes.Of(image.Shape, blur, isVolume, workshop.Names);
        int length = Slabs.LengthFor(layout.FrameLength, layout.FrameLength, layout.Channels, workshop.Memory);
        return new(length, (first, slab) => axes.Read(image, isVolume, first, slab));
    }

    /// <summary>The frames, and any parts into which they fall.</summary>
    private static (FrameLayout Layout, int[][]? Parts) Arrange(int[] shape, Psf[] psfs, BlurSettings blur, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        int rank = psfs[0].Shape.Length;
        if (blur.Axes == AxisRoles.AllBlurred)
        {
            return shape.Length == rank
                ? (new(shape), null)
                : throw names.Refuse(Setting.Psf, $"it has {rank} axes and the data have {shape.Length}. Give as many.");
        }

        bool isVolume = rank == 3;
        BlurAxes axes = BlurAxes.Of(shape, blur, isVolume, names);
        if (isVolume && (axes.Depth is null || axes.Layout(isVolume: false).FrameShape.Length < 2))
        {
            throw names.Refuse(
                Setting.Data,
                $"its shape is {Wording.Shape(shape)}, which a 3-D PSF cannot blur. " +
                $"Give a stack, with at least as many axes as the PSF, or name its depth with {names[Setting.Axes]}.");
        }

        if (isVolume && axes.IsDepthMisnamed)
        {
            workshop.Warn(
                WarningKind.StackGuessed,
                $"{names.Quote(Setting.Data)}: its first axis is {(axes.DepthLetter == 'T' ? "time" : "channels")}, but the PSF has a " +
                "depth, so it is taken for depth. If it is not, give one plane of the PSF.");
        }

        FrameLayout layout = axes.Layout(isVolume);
        int[][] parts = axes.FramesByChannel(isVolume, partsColors: psfs.Length > 1);
        if (psfs.Length > 1 && psfs.Length != parts.Length)
        {
            throw names.Refuse(Setting.Psf,
                $"it has {psfs.Length} channels of {rank} axes, which the data do not. Name theirs with {names[Setting.Axes]}.");
        }

        int[] shown = parts[parts.Length / 2];
        return parts.Length > 1 || layout.Interleaved > 1 ? (layout with { ChosenFrame = shown[shown.Length / 2] }, parts) : (layout, null);
    }

    /// <summary>In pixels along a row, so that a prior's length means the same with any file. Null if the steps are all equal.</summary>
    private static double[]? SpacingOf(VoxelSize voxel, int rank)
    {
        double[] spacing = [.. voxel.Along(rank).Select(step => Decimals.Rounded(step / voxel.X ?? 1, 4))];
        return spacing.Any(step => step != 1) && spacing.Max() <= MostAnisotropy * spacing.Min() ? spacing : null;
    }

    private static void RefuseTable(FrameLayout layout, Psf psf, Vocabulary names)
    {
        if (layout.FrameShape is [> WidestTable, > 1 and <= WidestTable and int width] && psf.Shape is [_, int reach] && reach > width)
        {
            throw names.Refuse(Setting.Data, $"it has only {width} columns, fewer than the PSF. If it is a table, {names.PickColumn}.");
        }
    }
}
