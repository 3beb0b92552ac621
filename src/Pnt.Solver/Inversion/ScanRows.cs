namespace Pnt.Solver;

/// <summary>
/// Reads the sinograms of a scan's data: a stack's slices, or a cone's rows. Masked data are missing, and any background is gone.
/// </summary>
internal sealed class ScanRows(Plan plan, Scan scan, Coverage coverage)
{
    // Each end of the detector is judged by the least of this many detectors, in the view that ranks so high.
    private const int EdgeDetectors = 3;
    private const double EdgeRank = 0.9;

    /// <summary>The data have only this rank's rows of a cone.</summary>
    public ConeShare Share { get; } = ConeShare.Of(plan.Model);

    private InversionOptions Options => plan.Options;

    /// <summary>Where the detectors of a view, in the order of the angles, begin within a frame.</summary>
    public int StartOf(int view, int row) =>
        (coverage.Order[view] * Math.Max(Share.OwnRows.Count, 1) + row - Share.OwnRows.Start) * scan.Detectors;

    /// <summary>The values that an array has for one frame, or its one value for all.</summary>
    public ReadOnlySpan<double> FrameOf(ReadOnlySpan<double> values, int frame) =>
        values.Length <= 1 ? values : values.Slice(plan.DataLayout.Start(values.Length, frame), plan.Model.Rows);

    /// <summary>The sinogram gets them in a unit that single precision can hold.</summary>
    public void Read(ReadOnlySpan<double> data, int frame, int row, double unit, Sinogram sinogram)
    {
        ReadOnlySpan<double> values = FrameOf(data, frame), mask = FrameOf(Options.Mask.Values.Span, frame);
        ReadOnlySpan<double> background = FrameOf(Options.Background.Values.Span, frame);
        ReadOnlySpan<double> noise = FrameOf(Options.NoiseStd.Values.Span, frame);
        Span<float> target = sinogram.Values;
        Span<Standing> standings = sinogram.Standings;
        double factor = 1 / unit;
        for (int view = 0, k = 0; view < scan.Views; view++)
        {
            for (int i = StartOf(view, row), end = i + scan.Detectors; i < end; i++, k++)
            {
                float value = (float)(factor * (values[i] - At(background, i, 0)));
                bool isUsed = float.IsFinite(value) && Math.Abs(At(mask, i, 1)) > 0 && !double.IsInfinity(At(noise, i, 1));
                if (isUsed && !(At(noise, i, 1) > 0))
                {
                    throw plan.Names.Refuse(
                        Setting.NoiseStd, $"a value of view {coverage.Order[view]} is {At(noise, i, 1)}, but each must be above 0.");
                }

                target[k] = isUsed ? value : 0;
                standings[k] = isUsed ? Standing.Used : Standing.Missing;
            }
        }
    }

    public static double At(ReadOnlySpan<double> values, int index, double absent) =>
        values.IsEmpty ? absent : values[values.Length == 1 ? 0 : index];

    /// <summary>1, or for data that are extremely large or small a power of two near their size.</summary>
    public double UnitOf(ReadOnlySpan<double> data, int frame)
    {
        const int OrdinaryExponent = 20;
        ReadOnlySpan<double> values = FrameOf(data, frame), mask = FrameOf(Options.Mask.Values.Span, frame);
        double largest = 0;
        for (int i = 0, stride = (values.Length / Sinogram.MostSamples) | 1; i < values.Length; i += stride)
        {
            largest = double.IsFinite(values[i]) && Math.Abs(At(mask, i, 1)) > 0 ? Math.Max(largest, Math.Abs(values[i])) : largest;
        }

        largest = Share.IsSplit ? Share.Ranks.All(largest).Max() : largest;
        return double.IsNormal(largest) && Math.Abs(Math.ILogB(largest)) > OrdinaryExponent ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
    }

    /// <summary>
    /// The line integrals at the detector's ends. Over a full turn only the farther end counts, since the opposite view shows what the
    /// nearer one cuts.
    /// </summary>
    public double EdgeOf(Sinogram sinogram)
    {
        double edge = 0, last = scan.Detectors - 1;
        for (int side = 0; side < 2 && scan.Detectors > 2 * EdgeDetectors; side++)
        {
            if (coverage.IsFullTurn && (side == 0 ? scan.Centre < last / 2 : scan.Centre > last / 2))
            {
                continue;
            }

            for (int view = 0; view < scan.Views; view++)
            {
                ReadOnlySpan<float> end = sinogram.View(view).Slice(side * (scan.Detectors - EdgeDetectors), EdgeDetectors);
                sinogram.Scratch[view] = Math.Min(end[0], Math.Min(end[1], end[2]));
            }

            edge = Math.Max(edge, Ranks.Quantile(sinogram.Scratch.AsSpan(0, scan.Views), EdgeRank));
        }

        return edge;
    }
}
