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

    // For a cone: the views' offsets as each row shows them, and then as all do.
    private readonly float[] _flicker;
    private readonly double[] _units = new double[ScanLayout.Block];
    private readonly LoadedFrame[] _frames = new LoadedFrame[ScanLayout.Block];
    private (nint Start, int Length, int First) _data;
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
        _flicker = new float[Scan.IsCone && _scan.IsRobust ? (Scan.Rows + 1) * Scan.Views : 0];
        _screens = [.. Enumerable.Range(0, plan.Team.ThreadCount).Select(_ => new SinogramScreen(Scan, _scan.Coverage))];
    }

    public ScanRows Rows { get; }

    public ReadOnlySpan<LoadedFrame> Frames => _frames;

    private Scan Scan => _scan.Scan;

    private Span<float> CommonFlicker => _flicker.AsSpan(Math.Max(_flicker.Length - Scan.Views, 0));

    private ReadOnlySpan<double> Data => new((double*)_data.Start, _data.Length);

    /// <summary>Finds what all frames of the data have in common.</summary>
    public void Begin(ReadOnlySpan<double> data, int frameCount)
    {
        double squares = 0, count = 0;
        for (int frame = 0; frame < frameCount && _plan.Options.NoiseLevel is not null; frame++)
        {
            ReadOnlySpan<double> values = Rows.FrameOf(data, frame), mask = Rows.FrameOf(_plan.Options.Mask.Values.Span, frame);
            for (int i = 0; i < values.Length; i++)
            {
                bool isUsed = !double.IsNaN(values[i]) && Math.Abs(ScanRows.At(mask, i, 1)) > 0;
                squares += isUsed ? values[i] * values[i] : 0;
                count += isUsed ? 1 : 0;
            }
        }

        _commonDeviation = _plan.Options.NoiseLevel is { } level ? FrameNoise.OfLevel(level, squares, count, _plan.Names) : 0;
    }

    /// <summary>The factor by which the widest of some frames may exceed the field of view.</summary>
    public double FindWidening(ReadOnlySpan<double> data, int first, int count)
    {
        for (int lane = 0; lane < count; lane++)
        {
            _units[lane] = Rows.UnitOf(data, first + lane);
        }

        int rows = Run(data, first, count, null);
        double top = 0, widening = 1;
        for (int row = 0; row < rows; row++)
        {
            top = Math.Max(top, _rows[row].Top);
            _scratch[row] = (float)_rows[row].Edge;
            _flaws[row] = new() { IsTruncated = ScanGrid.WideningFor(_rows[row].Edge / _rows[row].Top) > 1 };
            widening = Math.Max(widening, ScanGrid.WideningFor(_rows[row].Edge / _rows[row].Top));
        }

        return Scan.IsCone ? ScanGrid.WideningFor(Ranks.Quantile(_scratch.AsSpan(0, rows), 0.75) / top) : widening;
    }

    /// <summary>It follows <see cref="FindWidening"/> for the same frames.</summary>
    public void Load(ReadOnlySpan<double> data, int first, int count, IReconstruction target)
    {
        // One source lights all the rows, and what only a few of them show is the object.
        for (int view = 0; view < CommonFlicker.Length; view++)
        {
            for (int row = 0; row < Scan.Rows; row++)
            {
                _scratch[row] = _flicker[row * Scan.Views + view];
            }

            CommonFlicker[view] = Ranks.Median(_scratch.AsSpan(0, Scan.Rows));
        }

        int rows = Run(data, first, count, target);
        for (int lane = 0; lane < _frames.Length; lane++)
        {
            _frames[lane] = lane >= count ? default : Scan.IsCone ? Describe(0, rows, first) : Describe(lane, 1, first + lane);
        }

        _plan.Team.Run(new NormalizeJob(this, rows), Scan.Views + 1);
    }

    private int Run(ReadOnlySpan<double> data, int first, int count, IReconstruction? target)
    {
        int rows = Scan.IsCone ? Scan.Rows : count;
        fixed (double* start = data)
        {
            _data = ((nint)start, data.Length, first);
            _target = target;
            _plan.Team.Run(new RowJob(this), rows);
        }

        return rows;
    }

    private LoadedFrame Describe(int firstRow, int count, int frame)
    {
        ReadOnlySpan<Row> rows = _rows.AsSpan(firstRow, count);
        double top = 0, variance = 0, unit = _units[Scan.IsCone ? 0 : firstRow];
        int observed = 0, setAside = 0;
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
            string name = _plan.DataLayout.Count > 1 ? $" of {_plan.DataLayout.Name(frame)}" : "";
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
            SetAsideCount = setAside,
            Flaws = ScanFlaws.Of(_flaws.AsSpan(firstRow, count)).Above(noise).InUnit(unit),
        };
    }

    private void ReadRow(int row, SinogramScreen screen)
    {
        var (frame, within) = Scan.IsCone ? (_data.First, row) : (_data.First + row, 0);
        Sinogram sinogram = screen.Sinogram;
        double unit = _units[Scan.IsCone ? 0 : row];
        Rows.Read(Data, frame, within, unit, sinogram);
        if (_target is null)
        {
            screen.Run(isRobust: _flicker.Length > 0, modelsRings: false);
            if (_flicker.Length > 0)
            {
                screen.Flicker.CopyTo(_flicker.AsSpan(row * Scan.Views));
            }

            _rows[row] = new() { Top = screen.Top, Edge = screen.Top * screen.EdgeShare(Rows.EdgeOf(sinogram)) };
            return;
        }

        _flaws[row] = screen.Run(_scan.IsRobust, _scan.ModelsRings, CommonFlicker) with { IsTruncated = _flaws[row].IsTruncated };
        _rows[row] = Place(screen, row, Rows.FrameOf(_plan.Options.NoiseStd.Values.Span, frame), within, unit);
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
        return new(screen.Top, Edge: 0, deviation, noise.Deviation, sum, observed, setAside);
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

    private readonly record struct Row(
        double Top, double Edge, double Deviation, double Shown, double Variance, int Observed, int SetAside);

    private readonly struct RowJob(ScanLoader loader) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => loader.ReadRow(chunk, loader._screens[worker]);
    }

    private readonly struct NormalizeJob(ScanLoader loader, int rows) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => loader.Normalize(chunk, rows);
    }
}
