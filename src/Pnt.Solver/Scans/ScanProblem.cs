namespace Pnt.Solver;

/// <summary>Poses the reconstruction of slices from a scan.</summary>
internal static class ScanProblem
{
    // A centre that is found is rounded, so that what is printed is what was used.
    private const int CenterDecimals = 2;

    // Keeps a width that is a whole number of pixels from rounding up to one more.
    private const double SizeSlack = 1e-9;

    // A sinogram is transposed if its rows' sums vary this many times as much as its columns', and by a share more.
    private const double TransposedContrast = 4, TransposedMargin = 0.05;

    /// <summary>Refuses settings that the beam has no use for, and asks for those that it needs.</summary>
    public static void RequireGeometry(ScanSettings scan, Vocabulary names)
    {
        (Setting Setting, bool IsGiven, bool IsUsed)[] settings =
        [
            (Setting.SourceOrigin, scan.SourceToAxis is not null, scan.Beam == Beam.Fan),
            (Setting.SourceDetector, scan.SourceToDetector is not null, scan.Beam == Beam.Fan),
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

        if (scan.Beam == Beam.Fan && (scan.SourceToAxis is null || scan.SourceToDetector is null))
        {
            throw new SettingException(
                $"a fan beam needs {names[Setting.SourceOrigin]} and {names[Setting.SourceDetector]}: " +
                "the distances from its source to the axis and to the detector.");
        }
    }

    /// <summary>The data are whole, or already cut to the stack's wanted slices. The caller disposes the model.</summary>
    public static Problem Pose(ShapedArray data, ScanStack stack, ScanSettings scan, Workshop workshop)
    {
        RequireGeometry(scan, workshop.Names);
        ShapedArray arranged = stack.ArrangeData(data);
        int views = arranged.Shape[^2];
        int detectors = arranged.Shape[^1];
        double[] degrees = scan.Angles.Degrees(views, detectors, workshop);
        FlatField? field = FlatField.Of(scan, stack, detectors, workshop.Names);
        ReadOnlyMemory<double> LineIntegrals(ShapedArray array) =>
            field is null ? array.Values : field.LineIntegrals(array.Values.Span, workshop);
        ReadOnlyMemory<double> sinograms = LineIntegrals(arranged);
        int copies = (arranged == data ? 0 : 1) + (field is null ? 0 : 1);
        workshop.Memory.Spend(sizeof(double) * (long)copies * sinograms.Length);

        FrameLayout layout = new([views, detectors])
        {
            StackLength = stack.SliceCount > 1 ? stack.SliceCount : null,
            FirstFrame = stack.FirstSlice,
        };
        double[] middle = layout.Extract(sinograms.Span, layout.MiddleFrame);
        if ((scan.Angles.Count ?? detectors) == detectors)
        {
            WarnIfTransposed(middle, detectors, workshop);
        }

        ScanGeometry geometry = GeometryOf(scan, degrees, detectors, workshop.Names);
        workshop.Memory.RequireProblem(layout.FrameLength, (double)geometry.Size * geometry.Size);
        geometry = geometry with { Center = CenterOf(scan, geometry, middle, workshop.Names) };
        return new(ModelOf(scan.Beam, geometry, workshop), sinograms, layout, layout with { FrameShape = [geometry.Size, geometry.Size] })
        {
            Center = scan.Beam == Beam.Spherical ? null : (geometry.Center!.Value, scan.FindsCenter),
            Arrange = stack.Arrange,
            Convert = copies == 0 ? null : later => LineIntegrals(stack.ArrangeData(later)),
        };
    }

    private static string NameOf(Beam beam) => $"{beam}".ToLowerInvariant();

    /// <summary>By default the image is as wide as the detector sees, with one pixel for each detector.</summary>
    private static ScanGeometry GeometryOf(ScanSettings scan, double[] degrees, int detectors, Vocabulary names)
    {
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

    private static LinearOperator ModelOf(Beam beam, ScanGeometry geometry, Workshop workshop) =>
        SettingException.Blame(workshop.Names.With(Setting.Geometry, NameOf(beam)), () => beam == Beam.Spherical
            ? LinearOperator.SphericalMeans(
                geometry.Size, geometry.Degrees.Span, geometry.Detectors, geometry.PixelSize!.Value, workshop.Team)
            : LinearOperator.Tomography(geometry, workshop.Team));

    /// <summary>Every view sees the same mass, so a sinogram's rows have nearly equal sums, and its columns do not.</summary>
    private static void WarnIfTransposed(double[] sinogram, int detectors, Workshop workshop)
    {
        double[] rowSums = new double[sinogram.Length / detectors];
        double[] columnSums = new double[detectors];
        for (int i = 0; i < sinogram.Length; i++)
        {
            double value = double.IsFinite(sinogram[i]) ? sinogram[i] : 0;
            rowSums[i / detectors] += value;
            columnSums[i % detectors] += value;
        }

        if (Variation(rowSums) > TransposedContrast * Variation(columnSums) + TransposedMargin)
        {
            workshop.Warn(
                WarningKind.SinogramTransposed,
                "the sinogram looks transposed: its columns have equal sums, as views should. " +
                $"If they are the angles, add {workshop.Names.Switch(Setting.Transpose)}.");
        }
    }

    /// <summary>The spread of some sums, relative to their mean.</summary>
    private static double Variation(double[] sums) =>
        Math.Sqrt(Math.Max(0, sums.Average(sum => sum * sum) / Math.Pow(sums.Average(), 2) - 1));
}
