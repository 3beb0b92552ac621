namespace Pnt.Solver;

/// <summary>
/// Filtered back-projection, or for a cone that of Feldkamp, Davis and Kress. A ray that is measured twice shares its weight smoothly with
/// its opposite, which serves for a short scan, an offset detector and a full turn alike.
/// </summary>
internal sealed unsafe class BackProjection : IReconstruction
{
    private readonly IScanProjector<float> _projector;
    private readonly ViewFilter _filter;
    private readonly AlignedBuffer<float> _image;
    private readonly AlignedBuffer<float> _cosines;
    private readonly float[] _shares;
    private readonly double[] _factors;
    private readonly WorkerTeam _team;
    private readonly (float Low, float High)[] _bounds = new (float, float)[ScanLayout.Block];
    private IScanProjector<float>? _forward;

    /// <summary>The grid's detector may be padded beyond the measured one, which begins at an index of it.</summary>
    public BackProjection(Scan grid, bool isBlock, (int Start, int Count) measured, Communicator ranks, WorkerTeam team)
    {
        Part = PartOf(grid, isBlock, ranks);
        _team = team;
        _projector = grid is { IsFan: true, IsCone: false } ? new ConeProjector<float>(Layout, team) : Part.CreateProjector(team);
        _filter = new(Layout, RowEnds.Faded, team);
        _filter.SetGains(frequency => Ramp(frequency, _filter.Length));
        _image = new AlignedBuffer<float>(Layout.ImageLength).Cleared();
        _cosines = new(Layout.ViewStride);
        Data = new(Layout, team);
        Coverage coverage = new(grid.Degrees);
        _factors = Array.ConvertAll(coverage.Spans, span => span * (grid.IsFan ? grid.PitchAtAxis : 1));
        _shares = new float[grid.Views * grid.Detectors];
        for (int detector = 0; detector < grid.Detectors; detector++)
        {
            FindWeights(coverage, measured, detector);
        }
    }

    public GridPart Part { get; }

    public ScanLayout Layout => Part.Layout;

    public DataSteps Data { get; }

    public float* Image => _image.Pointer;

    public int Passes => 1;

    private Scan Scan => Layout.Scan;

    public static long MostBytes(Scan grid, bool isBlock, Communicator ranks, WorkerTeam team)
    {
        GridPart part = PartOf(grid, isBlock, ranks);
        ScanLayout layout = part.Layout;
        return part.ProjectorBytes(team) +
            (grid is { IsFan: true, IsCone: false } ? ConeProjector<float>.MostBytes(layout, team) : 0) +
            ViewFilter.MostBytes(layout, team) + DataSteps.BytesFor(layout) +
            sizeof(float) * (layout.ImageLength + layout.ViewStride + (long)grid.Views * grid.Detectors);
    }

    public void SetBounds(int lane, double low, double high) =>
        _bounds.AsSpan(lane, Layout.Lanes == 1 ? _bounds.Length : 1).Fill(((float)low, (float)high));

    public void Run(IPassListener listener)
    {
        _team.Run(new WeighJob(this, isBefore: true), Scan.Views);
        _filter.Apply(Data.Work, _factors, keep: 0, Data.Work);
        if (Scan.IsFan)
        {
            _team.Run(new WeighJob(this, isBefore: false), Scan.Views);
        }

        _projector.BackProject(Data.Work, Image);
        for (int row = 0; row < Scan.Size; row++)
        {
            var (start, end) = Scan.Chord(row);
            float* values = Image + Layout.ImageIndex(row, 0);
            for (int i = 0; i < Scan.Size * Layout.Depth; i++)
            {
                var (low, high) = _bounds[i % ScanLayout.Block];
                values[i] = i >= start * Layout.Depth && i < end * Layout.Depth ? Math.Clamp(values[i], low, high) : 0;
            }
        }

        listener.Passed(1, null);
    }

    public void Predict() =>
        (Scan is { IsFan: true, IsCone: false } ? _forward ??= ScanProjectors.Create(Layout, _team) : _projector).Project(Image, Data.Work);

    public void Dispose()
    {
        IDisposable?[] parts = [_projector, _forward, _filter, _image, _cosines, Data];
        Array.ForEach(parts, part => part?.Dispose());
    }

    /// <summary>A fan takes the cone's kernels, which need whole registers of slices.</summary>
    public static GridPart PartOf(Scan grid, bool isBlock, Communicator ranks) => new(grid, isBlock || grid.IsFan, ranks, overlap: 0);

    /// <summary>The transform of Ramachandran and Lakshminarayanan's taps. It is the frequency itself, but for the lowest few.</summary>
    private static double Ramp(double frequency, int length)
    {
        const int ExactFrequencies = 24;
        double sum = 0.25;
        for (int lag = 1; lag < length / 2 && frequency * length < ExactFrequencies; lag += 2)
        {
            sum -= 2 * double.CosPi(2 * frequency * lag) / (Math.PI * Math.PI * lag * lag);
        }

        return frequency * length < ExactFrequencies ? sum : frequency;
    }

    private void FindWeights(Coverage coverage, (int Start, int Count) measured, int detector)
    {
        double distance = Scan.SourceToDetector / Scan.Pitch, offset = detector - Scan.Centre;
        for (int row = 0; row < Layout.DataDepth; row++)
        {
            double off = double.Hypot(offset, Scan.IsCone ? Layout.Rows.Start + row - Scan.CentreRow : 0);
            _cosines.Pointer[Layout.DataIndex(0, detector) + row] = (float)(Scan.IsFan ? distance / double.Hypot(distance, off) : 1);
        }

        // The weight falls to 0 at each end of the detector, over the distance from the nearer end to the axis.
        double first = measured.Start - 0.5, last = first + measured.Count, width = Math.Min(Scan.Centre - first, last - Scan.Centre);
        double Taper(double at) => Math.Pow(double.SinPi(Math.Clamp(Math.Min(at - first, last - at) / width, 0, 1) / 2), 2);
        double own = Taper(detector), opposite = Taper(Scan.Centre - offset);
        double turn = Math.PI - (Scan.IsFan ? 2 * Math.Atan(offset / distance) : 0);
        for (int view = 0; view < Scan.Views; view++)
        {
            double angle = double.DegreesToRadians(Scan.Degrees[view]), here = own * coverage.Taper(angle);
            _shares[view * Scan.Detectors + detector] = here > 0 ? (float)(here / (here + opposite * coverage.Taper(angle + turn))) : 0;
        }
    }

    /// <summary>The transposed projector weighs by the secant of each ray, which the second weighing undoes.</summary>
    private readonly struct WeighJob(BackProjection owner, bool isBefore) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            long start = owner.Layout.DataIndex(chunk, 0);
            float* work = owner.Data.Work + start, data = owner.Data.Data + start, offsets = owner.Data.Offsets;
            float* cosines = owner._cosines.Pointer;
            for (int detector = 0, i = 0, depth = owner.Layout.DataDepth; detector < owner.Scan.Detectors; detector++)
            {
                float share = owner._shares[chunk * owner.Scan.Detectors + detector];
                for (int end = i + depth; i < end; i++)
                {
                    work[i] = cosines[i] * (isBefore ? share * (data[i] - offsets[i]) : work[i]);
                }
            }
        }
    }
}
