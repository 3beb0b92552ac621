namespace Pnt.Solver;

/// <summary>Poses the reconstruction of slices from a scan.</summary>
internal static class ScanProblem
{
    // A centre that is found is rounded, so that what is printed is what was used.
    private const int CenterDecimals = 2;

    // Keeps a width that is a whole number of pixels from rounding up to one more.
    private const double SizeSlack = 1e-9;

    /// <summary>Refuses settings that the beam has no use for, and asks for those that it needs.</summary>
    public static void RequireGeometry(ScanSettings scan, Vocabulary names)
    {
        bool hasSource = scan.Beam is Beam.Fan or Beam.Cone;
        (Setting Setting, bool IsGiven, bool IsUsed)[] settings =
        [
            (Setting.SourceOrigin, scan.SourceToAxis is not null, hasSource),
            (Setting.SourceDetector, scan.SourceToDetector is not null, hasSource),
            (Setting.CenterRow, scan.CenterRow is not null, scan.Beam == Beam.Cone),
            (Setting.Center, scan.Center is not null || scan.FindsCenter, scan.Beam != Beam.Spherical),
        ];
        foreach (var (setting, isGiven, isUsed) in settings)
        {
            if (isGiven && !isUsed)
            {
                throw names.Refuse(
                    setting, $"a {NameOf(scan.Beam)} geometry has no use for it. Leave it out, or check {names[Setting.Geometry]}.");
            }
        }

        if (scan.Center is not null && scan.FindsCenter)
        {
            throw names.Refuse(Setting.Center, "it is also to be found. Ask for one or the other.");
        }

        if (hasSource && (scan.SourceToAxis is null || scan.SourceToDetector is null))
        {
            throw new SettingException(
                $"a {NameOf(scan.Beam)} beam needs {names[Setting.SourceOrigin]} and {names[Setting.SourceDetector]}: " +
                "the distances from its source to the axis and to the detector.");
        }
    }

    /// <summary>The caller disposes the model.</summary>
    public static Problem Pose(ShapedArray data, ScanSettings scan, Workshop workshop) =>
        Pose((_, _) => data, new(data.Shape, scan, workshop), scan, mayStream: false, workshop);

    /// <summary>
    /// The same for data that are read as a <see cref="ScanSource"/> asks. If it may stream, a long stack is left to be read in slabs.
    /// </summary>
    public static Problem Pose(Func<int, int, ShapedArray> read, ScanStack stack, ScanSettings scan, bool mayStream, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        RequireGeometry(scan, names);
        bool isCone = scan.Beam == Beam.Cone;
        ScanGeometry geometry = GeometryOf(scan, scan.Angles.Degrees(stack.Views, stack.Detectors, workshop), stack, names);
        double pixels = (double)geometry.Size * geometry.Size;
        Scan? cone = isCone ? Blame(scan, names, geometry.ToScan) : null;
        ConeShare? share = cone is null ? null : new(cone, ConePart.Suits(cone, workshop.Ranks) ? workshop.Ranks : Communicator.Alone, 0);
        MemoryBudget.RequireSize(
            (double)stack.Views * stack.Detectors * (share?.OwnRows.Count ?? 1), pixels * (share?.OwnSlices.Count ?? 1));
        workshop.Memory.Require(sizeof(double) * pixels);
        ScanSource source = new(read, stack, FlatField.Of(scan, stack, names));
        FrameLayout layout = isCone ? new([stack.Views, stack.SliceCount, stack.Detectors]) : new([stack.Views, stack.Detectors])
        {
            StackLength = stack.SliceCount > 1 ? stack.SliceCount : null,
            FirstFrame = stack.FirstSlice,
        };
        int slab = Slabs.LengthFor((double)stack.Views * stack.Detectors, pixels, ScanLayout.Block, workshop.Memory);
        bool isSlabs = !isCone && (workshop.Ranks.Count > 1 ? stack.SliceCount > 1 : mayStream && slab < stack.SliceCount);
        ReadOnlyMemory<double> data = isSlabs ? default : source.Read(share?.OwnRows ?? new(0, stack.SliceCount), share?.Ranks);
        bool isAsGiven = source.IsAsGiven, isSplit = share is { IsSplit: true };
        workshop.Memory.Spend(isSplit ? 0 : sizeof(double) * (long)data.Length);
        FlatField.WarnOfLost((long)(share?.Ranks.Total(source.Lost) ?? source.Lost), workshop);

        double[] SinogramOf(int slice) => isSlabs ? source.Read(new(slice, 1)).ToArray()
            : cone is not null ? ScanGeometry.CentralFan(cone, data.Span, share!)
            : layout.Extract(data.Span, slice);
        geometry = Settle(scan, geometry, layout, SinogramOf, workshop);
        if (scan.Beam == Beam.Spherical)
        {
            workshop.Memory.RequireProblem(layout.FrameLength, pixels);
        }

        var (model, shape) = ModelOf(scan, geometry, isSplit, workshop);
        return new(model, isSplit ? default : data, layout, layout with { FrameShape = shape })
        {
            IsAutomatic = scan.Beam != Beam.Spherical,
            Center = scan.Beam == Beam.Spherical ? null : (geometry.Center!.Value, scan.FindsCenter),
            Arrange = stack.Arrange,
            Convert = isAsGiven ? null : later => ConvertLater(source, later, stack.SliceCount, workshop),
            Slabs = isSplit ? new(1, (first, rows) => rows.Length == data.Length ? data : source.Read(new(first, rows.FrameShape[1])))
                : isSlabs ? source.InSlabs(slab, workshop)
                : null,
        };
    }

    private static ReadOnlyMemory<double> ConvertLater(ScanSource source, ShapedArray later, int count, Workshop workshop)
    {
        ReadOnlyMemory<double> data = source.Convert(later, new(0, count), Communicator.Alone);
        FlatField.WarnOfLost(source.Lost, workshop);
        return data;
    }

    /// <summary>Completes a geometry by what the sinograms show, and tells of whatever in them belies it.</summary>
    private static ScanGeometry Settle(
        ScanSettings scan, ScanGeometry geometry, FrameLayout layout, Func<int, double[]> sinogramOf, Workshop workshop)
    {
        const int FewestToDrift = 6;
        Vocabulary names = workshop.Names;
        int detectors = geometry.Detectors, views = geometry.Degrees.Length;
        double[] middle = sinogramOf(layout.MiddleFrame);
        if ((scan.Angles.Count ?? detectors) == detectors)
        {
            ScanDoubts.WarnIfTransposed(middle, detectors, workshop);
        }

        ScanGeometry Centered(ScanGeometry whole) =>
            whole with { Center = CenterOf(scan, whole with { Rows = null, CenterRow = null }, middle, names) };
        if (scan.Beam == Beam.Spherical)
        {
            return Centered(geometry);
        }

        bool isCounts = scan is { Flat: null, FindsFlat: false } && ScanDoubts.WarnIfCounts(middle, detectors, workshop);
        geometry = Centered(geometry);
        int halves = scan.Angles.HalfTurns;
        bool closes = halves > 0 && (halves % 2 == 0 || scan.Beam == Beam.Parallel);
        if (closes && ScanDoubts.RepeatsFirstView(middle, detectors, halves % 2 == 0 ? null : geometry.Center))
        {
            geometry = Centered(geometry with { Degrees = (scan.Angles with { IncludesEnd = true }).Degrees(views, detectors, workshop) });
            workshop.Warn(
                WarningKind.LastViewRepeats,
                $"the last view repeats the first, so it is taken to lie at the end of {names.Quote(Setting.Angles)}. " +
                "To say otherwise, give a step or a list of angles.");
        }

        int[] slices = layout.Count >= FewestToDrift ? [layout.Count / 8, layout.MiddleFrame, layout.Count - 1 - layout.Count / 8]
            : scan.FindsCenter ? []
            : [layout.MiddleFrame];
        (int, double[])[] sinograms =
            Array.ConvertAll(slices, slice => (layout.FirstFrame + slice, slice == layout.MiddleFrame ? middle : sinogramOf(slice)));
        Blame(scan, names, geometry.ToScan);
        ScanDoubts.WarnOfAxis(geometry, scan.FindsCenter || isCounts, sinograms, workshop);
        return scan.Size is null ? Widened(geometry) : geometry;
    }

    private static T Blame<T>(ScanSettings scan, Vocabulary names, Func<T> call) =>
        SettingException.Blame(names.With(Setting.Geometry, NameOf(scan.Beam)), call);

    private static string NameOf(Beam beam) => $"{beam}".ToLowerInvariant();

    /// <summary>By default the image is as wide as the detector sees, with one pixel for each detector.</summary>
    private static ScanGeometry GeometryOf(ScanSettings scan, double[] degrees, ScanStack stack, Vocabulary names)
    {
        int detectors = stack.Detectors;
        double pitch = scan.DetectorPitch ?? 1;
        double pitchAtAxis = pitch * (scan.SourceToAxis / scan.SourceToDetector ?? 1);
        double pixelSize = scan.PixelSize ?? pitchAtAxis;
        double width = scan.Beam == Beam.Spherical
            ? Math.Round(detectors / Math.Sqrt(2))
            : Math.Ceiling(detectors * pitchAtAxis / pixelSize - SizeSlack);
        return new()
        {
            Degrees = degrees,
            Detectors = detectors,
            Size = names.Blame(Setting.Size, () => Guard.Size(scan.Size ?? (int)Math.Max(1, width))),
            DetectorPitch = pitch,
            PixelSize = pixelSize,
            SourceToAxis = scan.SourceToAxis,
            SourceToDetector = scan.SourceToDetector,
            Rows = scan.Beam == Beam.Cone ? stack.SliceCount : null,
            CenterRow = scan.Beam == Beam.Cone ? (scan.CenterRow ?? (stack.AllSlices - 1) / 2.0) - stack.FirstSlice : null,
        };
    }

    private static double CenterOf(ScanSettings scan, ScanGeometry geometry, double[] sinogram, Vocabulary names)
    {
        if (scan.FindsCenter)
        {
            return Math.Round(names.Blame(Setting.Center, () => geometry.FindCenter(sinogram)), CenterDecimals);
        }

        int last = geometry.Detectors - 1;
        double center = scan.Center ?? last / 2.0;
        return center >= 0 && center <= last
            ? center
            : throw names.Refuse(Setting.Center, $"expected auto, or a detector index from 0 to {last}.");
    }

    /// <summary>The model and the shape of its solution. A cone too large for one process has only this rank's share.</summary>
    private static (LinearOperator Model, int[] Shape) ModelOf(ScanSettings scan, ScanGeometry geometry, bool isSplit, Workshop workshop)
    {
        if (isSplit && geometry.ToScan() is var cone &&
            Math.Max((double)cone.Views * cone.Rows * cone.Detectors, (double)cone.Slices * cone.Size * cone.Size) > Limits.Size)
        {
            ConePart part = Blame(scan, workshop.Names, () => ConePart.Of(cone, workshop.Ranks, overlap: 0, workshop.Team));
            return (part, [cone.Slices, cone.Size, cone.Size]);
        }

        LinearOperator model = Blame(scan, workshop.Names, () => scan.Beam == Beam.Spherical
            ? LinearOperator.SphericalMeans(
                geometry.Size, geometry.Degrees.Span, geometry.Detectors, geometry.PixelSize!.Value, workshop.Team)
            : LinearOperator.Tomography(geometry, workshop.Team));
        return (model, model.Layout.FrameShape.ToArray());
    }

    /// <summary>Over a full turn, a detector that is offset on purpose sees as far as its farther end reaches.</summary>
    private static ScanGeometry Widened(ScanGeometry geometry)
    {
        const double LeastOffset = 1.5;
        Scan scan = geometry.ToScan();
        double far = Math.Max(scan.Centre, scan.Detectors - 1 - scan.Centre) + 0.5;
        int size = int.CreateSaturating(Math.Ceiling(2 * ScanGrid.FieldRadius(scan) / scan.PixelSize));
        bool fits = !scan.IsFan || size * scan.PixelSize < Math.Sqrt(2) * scan.SourceToAxis;
        return far > LeastOffset * (scan.Detectors - far) && fits && new Coverage(scan.Degrees).IsFullTurn
            ? geometry with { Size = Math.Max(size, geometry.Size) }
            : geometry;
    }
}
