using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>The course of a scan's frames, a block at a time: screen, reconstruct, judge the fit, and add error bars.</summary>
internal sealed unsafe class ScanSolver : IFrameSolver, IPassListener
{
    // A fit is no longer honest if it misses by this many deviations, and by this share of the largest line integrals.
    private const double MostDeviations = 2.5, MostShare = 0.015;

    // Between sparse views some of the object passes for noise, so a given noise is doubted only beyond this factor.
    private const double Disagreement = 2.5;

    // The history keeps this many passes.
    private const int MostLogged = 200;

    private readonly Plan _plan;
    private readonly ProgressMeter _progress;
    private readonly MemoryBudget _budget;
    private readonly ScanLoader _loader;
    private readonly ScanWriter _writer;
    private readonly Iteration[] _history = new Iteration[ScanLayout.Block * MostLogged];
    private IReconstruction? _solver;
    private ScanErrorBars? _errorBars;
    private (int Lanes, double Widening) _shape;
    private CancellationToken _cancellation;
    private int _count;
    private int _passes;

    public ScanSolver(Plan plan, Choices choices, ProgressMeter progress, MemoryBudget budget)
    {
        _plan = plan;
        _progress = progress;
        _budget = budget;
        Choices = choices;
        budget.Require(Scan.BytesFor(frames: 1, widening: 1) / (plan.Options.IsSlab ? ScanLayout.Block : 1));
        _loader = new(plan);
        _writer = new(plan, _loader);
    }

    public Choices Choices { get; }

    private ScanPlan Scan => _plan.Scan!;

    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        int frames = result.Layout.Count, lanes = Scan.LanesFor(frames);
        _cancellation = cancellationToken;
        _loader.Begin(data, frames);
        for (int first = 0; first < frames; first += lanes)
        {
            long start = Stopwatch.GetTimestamp();
            _count = Math.Min(lanes, frames - first);
            _progress.BeginFrame(first);
            SolveStatus status = Fit(data, first, frames, result);
            result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (status != SolveStatus.Cancelled && _errorBars is not null)
            {
                start = Stopwatch.GetTimestamp();
                result.SampleStatus = _errorBars.Add(first, _count, result, _progress, cancellationToken)
                    ? result.SampleStatus
                    : SolveStatus.Cancelled;
                result.PosteriorSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
            }

            if (status == SolveStatus.Cancelled || result.SampleStatus == SolveStatus.Cancelled)
            {
                break;
            }
        }

        result.RelativeError = Truth.RelativeErrorOf(_plan.Options.Solver.Truth.Span, result);
    }

    public void Reserve()
    {
    }

    public bool Passed(double share, ImageSteps? finest)
    {
        _passes += finest is not null || Scan.IsBackProjection ? 1 : 0;
        for (int lane = 0; lane < _count && finest is not null; lane++)
        {
            ref readonly LoadedFrame frame = ref _loader.Frames[lane];
            double misfit = frame.Whitening * frame.Whitening * Scan.Ranks.Total(_solver!.Data.MisfitOf(lane));
            var (change, size) = finest.ChangeOf(lane);
            change = Scan.Ranks.Total(change);
            size = Scan.Ranks.Total(size);
            Latest(lane) = new(_passes, LambdaOf(frame), 0, misfit, size > 0 ? Math.Sqrt(change / size) : 0);
        }

        Scan.Ranks.Cancellation?.Compare();
        if (_passes > 0)
        {
            _progress.Stepped(Latest(0).AtStep(_passes), share, _count);
        }
        else
        {
            _progress.Started(share, _count);
        }

        return !_cancellation.IsCancellationRequested && _passes < Choices.Solver.MaxIterations;
    }

    public void Dispose()
    {
        _errorBars?.Dispose();
        _solver?.Dispose();
        _errorBars = null;
        _solver = null;
    }

    private ref Iteration Latest(int lane) => ref _history[lane * MostLogged + Math.Clamp(_passes - 1, 0, MostLogged - 1)];

    /// <summary>The inverse of μ in ½‖A x − b‖² + μ TV(x), with the misfit in the noise's norm and x in the user's unit.</summary>
    private double LambdaOf(in LoadedFrame frame) =>
        Scan.IsBackProjection ? 0 : frame.Noise * frame.Noise * frame.Unit / (frame.Weight * Scan.Scan.PixelSize);

    private SolveStatus Fit(ReadOnlySpan<double> data, int first, int frames, InversionResult result)
    {
        double widening = _loader.Preview.FindWidening(data, first, _count);
        IReconstruction solver = SolverFor(frames, Scan.IsBackProjection ? 1 : widening);
        _loader.Load(data, first, _count, solver);
        for (int lane = 0; lane < solver.Layout.Lanes; lane++)
        {
            double scale = lane < _count ? _loader.Frames[lane].ImageScale(Scan.Scan) : 1;
            solver.SetBounds(lane, result.Bounds.Low / scale, result.Bounds.High / scale);
        }

        _passes = 0;
        solver.Run(this);
        SolveStatus status = _passes == solver.Passes ? SolveStatus.Converged
            : _cancellation.IsCancellationRequested ? SolveStatus.Cancelled
            : SolveStatus.MaxIterations;
        int length = _plan.Model.Columns;
        _writer.Write(solver, _count, result.Bounds, result.Solution.AsSpan(first * length, _count * length));
        solver.Predict();
        for (int lane = 0; lane < _count; lane++)
        {
            result.Add(Describe(lane, first + lane, status, widening > 1 && !Scan.IsBackProjection, result));
        }

        return status;
    }

    /// <summary>It is made again only when an object turns out to be wider or narrower than the last.</summary>
    private IReconstruction SolverFor(int frames, double widening)
    {
        if (_solver is null || _shape != (Scan.LanesFor(frames), widening))
        {
            Dispose();
            _budget.Require(Scan.BytesFor(frames, widening));
            _shape = (Scan.LanesFor(frames), widening);
            _solver = Scan.Create(frames, widening);
            _errorBars = _plan.Options.NeedsPosterior ? new(_plan, _loader, _writer, _solver) : null;
        }

        return _solver;
    }

    private FrameResult Describe(int lane, int index, SolveStatus status, bool isWidened, InversionResult result)
    {
        ref readonly LoadedFrame frame = ref _loader.Frames[lane];
        int rows = _plan.Model.Rows;
        double[]? traced = _plan.Options.TracesMiddleFrame && index == result.Layout.MiddleFrame ? new double[rows] : null;
        Span<double> residual = result.Residual.Length > 0 ? result.Residual.AsSpan(index * rows, rows) : traced;
        var (misfit, correlation) =
            _writer.Compare(_solver!, lane, residual, result.SetAside.Length > 0 ? result.SetAside.AsSpan(index * rows, rows) : default);
        if (_plan.Options.KeepsHistory)
        {
            int logged = Scan.IsBackProjection ? 0 : Math.Min(_passes, MostLogged);
            result.Details.Add(new(_history.AsSpan(lane * MostLogged, logged).ToArray(), traced is null ? null : residual.ToArray(), []));
        }

        double deviations = Math.Sqrt(misfit / frame.ObservedCount);
        FrameResult fit = new()
        {
            Solve = new()
            {
                Status = status,
                Lambda = LambdaOf(frame),
                NoiseScale = Choices.IsNoiseEstimated ? frame.NoiseStd : 1,
                Tau = Settings.TauFor(null, frame.ObservedCount),

                // The coarse grids' answer is a solution too.
                Iterations = Math.Max(_passes, 1),
                ResidualSquared = misfit,
                LeastResidualSquared = misfit,
                ErrorBound = _passes > 0 ? Latest(lane).ErrorBound : 1,
            },
            DataCount = frame.ObservedCount,
            SetAsideCount = frame.SetAsideCount,
            NoiseStd = frame.NoiseStd,
            SuggestedNoiseStd = frame.ShownNoiseStd,
            PriorMean = 0,
            ResidualCorrelation = correlation,
            Flaws = frame.Flaws with { IsTruncated = frame.Flaws.IsTruncated && isWidened },
        };
        bool isMissed = deviations > MostDeviations && deviations * frame.Noise > MostShare * frame.Top;
        double ratio = Math.Max(frame.NoiseStd, frame.Unit * frame.Floor) / Math.Max(frame.ShownNoiseStd, frame.Unit * frame.Floor);
        fit = fit.With(WarningKind.NoiseDisagrees, !Choices.IsNoiseEstimated && ratio is > Disagreement or < 1 / Disagreement);
        return fit.With(WarningKind.ResidualNotWhite, isMissed && status == SolveStatus.Converged && !Scan.IsBackProjection);
    }
}
