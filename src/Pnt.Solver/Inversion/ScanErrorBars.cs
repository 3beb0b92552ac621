namespace Pnt.Solver;

/// <summary>
/// Error bars for a scan, by a parametric bootstrap: the solution is scanned again with fresh noise, and reconstructed as it was. That
/// misses the detail which the first reconstruction had lost already, so a share of the solution's gradient nearby is added.
/// </summary>
internal sealed unsafe class ScanErrorBars : IDisposable, IPassListener
{
    /// <summary>A voxel's error bar depends on the slices this near it, over which its squares are averaged.</summary>
    public const int Reach = 2 * Spreads;

    private const int Spreads = 2;

    // Squares are averaged over neighbouring pixels, so a few samples do.
    private const int UsualCount = 4;

    // Fitted so that 95% intervals cover about 95% of the pixels of simulated objects, and of their steepest tenth.
    private const double NoiseShare = 1.5, DetailShare = 0.12, CalmShare = 0.02;
    private const double MostWedgeFactor = 4;

    private readonly Plan _plan;
    private readonly ScanLoader _loader;
    private readonly ScanWriter _writer;
    private readonly IReconstruction _solver;
    private readonly AlignedBuffer<float> _clean;
    private readonly AlignedBuffer<double> _draw;
    private readonly AlignedBuffer<double> _work;
    private readonly Differences _differences;
    private readonly double[] _normals;
    private CancellationToken _cancellation;

    public ScanErrorBars(Plan plan, ScanLoader loader, ScanWriter writer, IReconstruction solver)
    {
        _plan = plan;
        _loader = loader;
        _writer = writer;
        _solver = solver;
        _clean = new(solver.Layout.DataLength);
        _draw = new((long)solver.Layout.Lanes * Length);
        _work = new(2L * Length);
        _differences = new(Extent.From(plan.Grid), [Scan.IsCone ? 1 : 0, 1, 1], plan.Team);
        _normals = new double[Scan.Detectors];
    }

    private Scan Scan => _plan.Scan!.Scan;

    private ConeShare Share => _plan.Scan!.Share;

    private int Length => _plan.Model.Columns;

    public static long BytesFor(ScanLayout layout, int length) =>
        sizeof(float) * layout.DataLength + sizeof(double) * (layout.Lanes + 2L) * length;

    /// <summary>The result has the frames' solutions, and the reconstruction's work their A x. Returns false if it was cancelled.</summary>
    public bool Add(int first, int count, InversionResult result, ProgressMeter progress, CancellationToken cancellationToken)
    {
        InversionOptions options = _plan.Options;
        int samples = options is { KeepsSamples: false, SampleCount: InversionOptions.DefaultSampleCount }
            ? UsualCount
            : options.SampleCount;
        ReadOnlySpan<double> solution = result.Solution.AsSpan(first * Length, count * Length);
        Span<double> variances = result.StandardDeviation.AsSpan(first * Length, solution.Length), draw = _draw.Slice(0, solution.Length);
        _cancellation = cancellationToken;
        Buffer.MemoryCopy(_solver.Data.Work, _clean.Pointer, _clean.Bytes, _clean.Bytes);
        variances.Clear();
        for (int sample = 0; sample < samples; sample++)
        {
            progress.Sampled(sample, samples, count);
            Simulate(sample, result.Layout.FirstFrame + first, count);
            _solver.Run(this);
            if (cancellationToken.IsCancellationRequested)
            {
                variances.Fill(double.NaN);
                return false;
            }

            _writer.Write(_solver, count, result.Bounds, draw);
            VectorPasses.Combine(_plan.Team, 1, solution, -1, draw, draw);
            VectorPasses.MultiplyAdd(_plan.Team, draw, draw, variances, variances);
            if (options.KeepsSamples)
            {
                draw.CopyTo(result.Samples.AsSpan(sample * result.Solution.Length + first * Length));
            }
        }

        for (int lane = 0; lane < count; lane++)
        {
            Finish(first + lane, samples, result);
        }

        result.SampleCount = samples;
        result.FramesWithErrorBars += count;
        progress.Sampled(samples, samples, count);
        return true;
    }

    public bool Passed(double share, ImageSteps? finest)
    {
        Share.Ranks.Cancellation?.Compare();
        return !_cancellation.IsCancellationRequested;
    }

    public void Dispose()
    {
        _clean.Dispose();
        _draw.Dispose();
        _work.Dispose();
    }

    /// <summary>Each slice has its own random numbers, wherever it lies in a block.</summary>
    private SeededRandom RandomFor(int sample, int slice) => new(_plan.Options.Solver.Seed + slice * 7919, RandomStream.Samples + sample);

    private void Simulate(int sample, int firstSlice, int count)
    {
        ScanLayout layout = _solver.Layout;
        DataSteps steps = _solver.Data;
        int first = _plan.Scan!.FirstDetector(layout.Scan);
        new Span<float>(steps.Offsets, layout.ViewStride).Clear();
        for (int row = 0; row < (Scan.IsCone ? Share.OwnRows.Count : count); row++)
        {
            SeededRandom random = RandomFor(sample, firstSlice + Share.OwnRows.Start + row);
            double deviation = 1 / _loader.Frames[Scan.IsCone ? 0 : row].Whitening;
            for (int view = 0; view < Scan.Views; view++)
            {
                random.FillNormal(_normals);
                for (long i = layout.DataIndex(view, first) + row, j = 0; j < _normals.Length; j++, i += layout.DataDepth)
                {
                    steps.Data[i] = _clean.Pointer[i] +
                        (steps.Precisions[i] > 0 ? (float)(deviation * _normals[j] / Math.Sqrt(steps.Precisions[i])) : 0);
                }
            }
        }
    }

    /// <summary>Over the whole of a frame. It leaves each point's own, averaged with its neighbours'.</summary>
    private double MeanSquaredGradient(ReadOnlySpan<double> solution, Span<double> squares, Span<double> work)
    {
        double mean = _differences.CopySquares(solution, spreads: 0, squares, work);
        if (Share.IsSplit)
        {
            int area = Scan.Size * Scan.Size;
            double sum = 0;
            foreach (double square in squares.Slice((Share.OwnSlices.Start - Share.OwnHeld.Start) * area, Share.OwnSlices.Count * area))
            {
                sum += square;
            }

            mean = Share.Ranks.Total(sum) / area / Scan.Slices;
        }

        _differences.Spread(1, squares, work);
        return mean;
    }

    /// <summary>Turns a frame's sums of squares into deviations, and its draws into samples that have them.</summary>
    private void Finish(int frame, int samples, InversionResult result)
    {
        ReadOnlySpan<double> solution = result.Solution.AsSpan(frame * Length, Length);
        Span<double> bars = result.StandardDeviation.AsSpan(frame * Length, Length), lost = _work.Slice(0, Length);
        Span<double> work = _work.Slice(Length, Length);
        double mean = MeanSquaredGradient(solution, lost, work);
        bool hasPrior = !_plan.Scan!.IsBackProjection;
        double calm = hasPrior ? CalmShare * mean : 0, detail = hasPrior ? DetailShare : 0;

        // The solution is smooth across a missing wedge, and a second scan of it loses far less there than the first did.
        double share = hasPrior ? NoiseShare * Math.Pow(Math.Clamp(Math.PI / _plan.Scan.Coverage.Range, 1, MostWedgeFactor), 2) : 1;
        _differences.Spread(Spreads, bars, work);
        for (int i = 0; i < bars.Length; i++)
        {
            lost[i] = calm + detail * Math.Max(lost[i], 0);
            bars[i] = Math.Sqrt(share * Math.Max(bars[i], 0) / samples + lost[i]);
        }

        for (int sample = 0, area = Scan.Size * Scan.Size; sample < samples && _plan.Options.KeepsSamples; sample++)
        {
            Span<double> draw = result.Samples.AsSpan(sample * result.Solution.Length + frame * Length, Length);
            for (int plane = 0; plane < Length / area; plane++)
            {
                int slice = result.Layout.FirstFrame + frame + Share.OwnHeld.Start + plane;
                RandomFor(samples + sample, slice).FillNormal(work.Slice(plane * area, area));
            }

            for (int i = 0; i < draw.Length; i++)
            {
                draw[i] = Math.Clamp(
                    solution[i] + Math.Sqrt(share) * draw[i] + Math.Sqrt(lost[i]) * work[i], result.Bounds.Low, result.Bounds.High);
            }
        }
    }
}
