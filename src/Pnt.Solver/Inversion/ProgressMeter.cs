namespace Pnt.Solver;

/// <summary>Tells an observer how far the work has come. A solve is measured by how many of the wanted digits it has gained.</summary>
internal sealed class ProgressMeter(Plan plan)
{
    // Under the discrepancy rule, the share of a solve for bringing the residual down to the noise. The rest is for the error bound.
    private const double FittingShare = 0.3;

    // The solve's share of a frame that has error bars too.
    private const double ShareBesideErrorBars = 0.1;

    private readonly SolverOptions _options = plan.Solving(noiseFloor: 0);
    private Action<InversionProgress>? _observer;
    private InversionProgress _latest;
    private double _firstExcess;

    private double SolveShare => plan.Options.NeedsPosterior ? ShareBesideErrorBars : 1;

    public void Begin(Action<InversionProgress>? observer, int frameCount)
    {
        _observer = observer;
        _latest = new() { FrameCount = frameCount };
    }

    /// <summary>Lets go of the observer.</summary>
    public void End() => _observer = null;

    public void BeginFrame(int frame)
    {
        _firstExcess = 0;
        _latest = _latest with { Frame = frame, Iteration = default, Samples = 0 };
    }

    public void Enter(InversionStage stage) => Report(_latest with { Stage = stage }, share: 0);

    public void Stepped(Iteration iteration, int observedCount)
    {
        if (_observer is null)
        {
            return;
        }

        double excess = Math.Log(Math.Max(iteration.ResidualSquared / ((_options.Tau ?? 1) * observedCount), 1));
        _firstExcess = Math.Max(_firstExcess, excess);
        double fitted = _firstExcess > 0 ? 1 - excess / _firstExcess : 1;
        double digits = Math.Clamp(Math.Log(iteration.ErrorBound) / Math.Log(_options.Tolerance), 0, 1);
        double fitting = Wording.IsDiscrepancy(_options) ? FittingShare : 0;
        Report(_latest with { Stage = InversionStage.Solving, Iteration = iteration }, SolveShare * double.Lerp(digits, fitted, fitting));
    }

    /// <summary>A step of a loop that knows what share of it is done, and that solves so many frames at once.</summary>
    public void Stepped(Iteration iteration, double share, int frameCount) =>
        Report(_latest with { Stage = InversionStage.Solving, Iteration = iteration }, SolveShare * share * frameCount);

    /// <summary>The same before the first step.</summary>
    public void Started(double share, int frameCount) =>
        Report(_latest with { Stage = InversionStage.CoarseGrids }, SolveShare * share * frameCount);

    public void Sampled(int taken) => Report(
        _latest with { Stage = InversionStage.ErrorBars, Samples = taken },
        double.Lerp(SolveShare, 1, (double)taken / plan.Options.SampleCount));

    /// <summary>The same for so many frames that are sampled at once.</summary>
    public void Sampled(int taken, int count, int frameCount) => Report(
        _latest with { Stage = InversionStage.ErrorBars, Samples = taken }, frameCount * double.Lerp(SolveShare, 1, (double)taken / count));

    /// <summary>Passes on a tile's progress. Its picture begins at a frame, and so many frames' worth of it are done.</summary>
    public void Relay(InversionProgress tile, int firstFrame, double done) => Report(
        tile with { Frame = firstFrame + tile.Frame, FrameCount = _latest.FrameCount, Fraction = _latest.Fraction }, done - tile.Frame);

    private void Report(InversionProgress progress, double share)
    {
        _latest = progress with { Fraction = double.MaxNumber(progress.Fraction, (progress.Frame + share) / progress.FrameCount) };
        _observer?.Invoke(_latest);
    }
}
