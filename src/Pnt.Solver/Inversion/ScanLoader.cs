namespace Pnt.Solver;

/// <summary>
/// Screens some frames of a scan and lays them in a reconstruction. Each frame is divided by its prior's weight, so that all have a weight
/// of 1 and can share one step.
/// </summary>
internal sealed unsafe class ScanLoader
{
    // The weight is this many deviations of a back-projection of the noise, times this power of the contrast over the noise.
    // They were best for simulated ellipses, foams and photographs, from 24 to 240 views and 1,000 to 200,000 counts.
    private const double WeightShare = 0.6, ClarityPower = -0.15, UsualClarity = 50;

    // A detector's offset stays within this many deviations.
    private const double OffsetLimit = 4;

    private readonly Plan _plan;
    private readonly ScanPlan _scan;
    private readonly SinogramScreen[] _screens;
    private readonly Row[] _rows;
    private readonly ScanFlaws[] _flaws;
    private readonly float[] _scratch;
    private readonly LoadedFrame[] _frames = new LoadedFrame[ScanLayout.Block];
    private (nint Start, int Length) _data;
    private IReconstruction? _target;
    private double _commonDeviation;

    public ScanLoader(Plan plan)
    {
        _plan = plan;
        _scan = plan.Scan!;
        Rows = new(plan, Scan, _scan.Coverage);
        _rows = new Row[Math.Max(Scan.Rows, ScanLayout.Block)];
        _flaws = new ScanFlaws[_rows.Length];
        _scratch = new float[_rows.Length];
        _screens = [.. Enumerable.Range(0, plan.Team.ThreadCount).Select(_ => new SinogramScreen(Scan, _scan.Coverage))];
        Preview = new(plan, Rows, _screens);
    }

    public ScanRows Rows { get; }

    public ScanPreview Preview { get; }

    public ReadOnlySpan<LoadedFrame> Frames => _frames;

    private Scan Scan => _scan.Scan;

    private Interval OwnRows => _scan.Share.OwnRows;

    private ReadOnlySpan<double> Data => new((double*)_data.Start, _data.Length);

    /// <summary>Finds what all frames of the data have in common.</summary>
    public void Begin(ReadOnlySpan<double> data, int frameCount)
    {
        UsedSquares squares = default;
        for (int frame = 0; frame < frameCount && _plan.Options.NoiseLevel is not null; frame++)
        {
            squares.Add(Rows.FrameOf(data, frame), Rows.FrameOf(_plan.Options.Mask.Values.Span, frame));
        }

        _commonDeviation = _plan.Options.NoiseLevel is { } level ? squares.OfAll(_scan.Ranks).DeviationAt(level, _plan.Names) : 0;
    }

    /// <summary>The preview must have seen the same frames.</summary>
    public void Load(ReadOnlySpan<double> data, int first, int count, IReconstruction target)
    {
        int rows = Scan.IsCone ? OwnRows.Count : count;
        fixed (double* start = data)
        {
            _data = ((nint)start, data.Length);
            _target = target;
            _plan.Team.Run(new RowJob(this), rows);
        }

        _scan.Ranks.Gather(_rows.AsSpan(), _scan.Share.Rows);
        _scan.Ranks.Gather(_flaws.AsSpan(), _scan.Share.Rows);
        for (int lane = 0; lane < _frames.Length; lane++)
        {
            _frames[lane] = lane >= count ? default : Scan.IsCone ? Describe(0, Scan.Rows, first) : Describe(lane, 1, first + lane);
        }

        _plan.Team.Run(new NormalizeJob(this, rows), Scan.Views + 1);
    }

    private LoadedFrame Describe(int firstRow, int count, int frame)
    {
        ReadOnlySpan<Row> rows = _rows.AsSpan(firstRow, count);
        double top = 0, variance = 0, unit = Preview.PlaceOf(firstRow).Unit;
        long observed = 0, setAside = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            top = Math.Max(top, rows[i].Top);
            variance += rows[i].Variance;
            observed += rows[i].Observed;
            setAside += rows[i].SetAside;
            _scratch[i] = (float)rows[i].Deviation;
        }

        if (observed == 0)
        {
            string name = _plan.DataLayout.Name(frame) is [_, ..] known ? $" of {known}" : "";
            throw _plan.Names.Refuse(Setting.Data, $"all the data{name} are NaN or masked. Check them.");
        }

        double floor = SinogramScreen.ModelError * top, noise = double.Hypot(Ranks.Median(_scratch.AsSpan(0, count)), floor);
        noise = noise > 0 ? noise : 1;
        double rays = Scan.Views * Math.Pow(Scan.PixelSize / Scan.PitchAtAxis, Scan.IsCone ? 2 : 1);
        double weight = noise * noise * unit / (_plan.Options.Solver.FixedLambda * Scan.PixelSize) ??
            WeightShare * noise * Math.Sqrt(rays) * Math.Pow(Math.Max(top / noise, 1) / UsualClarity, ClarityPower);
        return new()
        {
            Unit = unit,
            Weight = weight,
            Noise = noise,
            Floor = top > 0 ? floor : noise,
            Top = top,
            NoiseStd = unit * Math.Sqrt(variance / observed),
            ShownNoiseStd = unit * rows[count / 2].Shown,
            ObservedCount = observed,
            SetAsideCount = int.CreateSaturating(setAside),
            Flaws = ScanFlaws.Of(_flaws.AsSpan(firstRow, count)).Above(noise).InUnit(unit),
        };
    }

    private void ReadRow(int row, SinogramScreen screen)
    {
        var (frame, within, unit) = Preview.PlaceOf(row);
        Rows.Read(Data, frame, within, unit, screen.Sinogram);
        _flaws[row] = screen.Run(_scan.IsRobust, _scan.ModelsRings, Preview.CommonFlicker) with { IsTruncated = Preview.IsTruncated(row) };
        _rows[row] = Place(screen, row - OwnRows.Start, Rows.FrameOf(_plan.Options.NoiseStd.Values.Span, frame), within, unit);
    }

    /// <summary>The precisions get variances for now: infinite for data that are missing, and NaN for those that are set aside.</summary>
    private Row Place(SinogramScreen screen, int lane, ReadOnlySpan<double> given, int row, double unit)
    {
        ScanLayout layout = _target!.Layout;
        DataSteps steps = _target.Data;
        int first = _scan.FirstDetector(layout.Scan), depth = layout.DataDepth, observed = 0, setAside = 0;
        bool isGiven = !given.IsEmpty || _commonDeviation > 0;
        SinogramNoise noise = screen.Noise;
        double sum = 0;
        for (int view = 0; view < Scan.Views; view++)
        {
            ReadOnlySpan<float> values = screen.Sinogram.View(view);
            ReadOnlySpan<Standing> standings = screen.Sinogram.Standings.Slice(view * Scan.Detectors, Scan.Detectors);
            float* data = steps.Data + layout.DataIndex(view, first) + lane;
            float* variances = steps.Precisions + layout.DataIndex(view, first) + lane;
            for (int j = 0, start = Rows.StartOf(view, row); j < values.Length; j++)
            {
                // A datum's own noise must not set its weight.
                float level = (values[Math.Max(j - 1, 0)] + values[j] + values[Math.Min(j + 1, values.Length - 1)]) / 3;
                float variance = isGiven
                    ? (float)Math.Pow(ScanRows.At(given, start + j, _commonDeviation) / unit, 2)
                    : noise.VarianceAt(level);
                data[j * depth] = values[j];
                variances[j * depth] = standings[j] switch
                {
                    Standing.Used => variance,
                    Standing.Missing => float.PositiveInfinity,
                    _ => float.NaN,
                };
                sum += standings[j] == Standing.Used ? variance : 0;
                observed += standings[j] == Standing.Used ? 1 : 0;
                setAside += standings[j] == Standing.Outlier ? 1 : 0;
            }
        }

        for (int j = 0; j < Scan.Detectors; j++)
        {
            long i = layout.DataIndex(0, first + j) + lane;
            steps.Offsets[i] = screen.OffsetDeviation > 0 ? screen.Offsets[j] : 0;
            steps.OffsetLimits[i] = (float)screen.OffsetDeviation * screen.Freedoms[j];
        }

        double deviation = isGiven ? Math.Sqrt(sum / Math.Max(observed, 1)) : noise.Deviation;
        return new(screen.Top, deviation, noise.Deviation, sum, observed, setAside);
    }

    /// <summary>A view's data, or after the last view the offsets. Lanes that hold no frame become 0.</summary>
    private void Normalize(int view, int rows)
    {
        ScanLayout layout = _target!.Layout;
        DataSteps steps = _target.Data;
        int first = _scan.FirstDetector(layout.Scan), depth = layout.DataDepth;
        for (int row = 0; row < depth; row++)
        {
            ref readonly LoadedFrame frame = ref _frames[Scan.IsCone ? 0 : row];
            float scale = row < rows ? (float)(1 / frame.Weight) : 0, typical = row < rows ? (float)(frame.Noise * frame.Noise) : 0;
            float floor = (float)(frame.Floor * frame.Floor);
            for (long i = layout.DataIndex(view % Scan.Views, first) + row, j = 0; j < Scan.Detectors; j++, i += depth)
            {
                if (view < Scan.Views)
                {
                    steps.Data[i] *= scale;
                    steps.Precisions[i] = row >= rows ? 0
                        : float.IsNaN(steps.Precisions[i]) ? LoadedFrame.SetAside
                        : typical / (steps.Precisions[i] + floor);
                }
                else
                {
                    steps.Offsets[i] *= scale;

                    // The total variation pulls with a force of about 1, and that moves an offset by one deviation.
                    steps.OffsetVariances[i] = scale * steps.OffsetLimits[i];
                    steps.OffsetLimits[i] *= (float)OffsetLimit * scale;
                }
            }
        }
    }

    private readonly record struct Row(double Top, double Deviation, double Shown, double Variance, int Observed, int SetAside);

    private readonly struct RowJob(ScanLoader loader) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => loader.ReadRow(loader.OwnRows.Start + chunk, loader._screens[worker]);
    }

    private readonly struct NormalizeJob(ScanLoader loader, int rows) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => loader.Normalize(chunk, rows);
    }
}
