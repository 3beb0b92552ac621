using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>
/// Deblurs large frames tile by tile, so that the memory is little more than the data and the result. The tiles of a frame share its
/// noise, its λ and its mean, and each solves for its own unknown margin.
/// </summary>
internal sealed class TiledSolver : IFrameSolver
{
    private readonly Plan _plan;
    private readonly Tiling _tiling;
    private readonly TileSurvey _survey;
    private readonly ProgressMeter _progress;
    private readonly Plan _tilePlan;
    private readonly ProgressMeter _tileProgress;
    private readonly Frame _tileFrame;
    private readonly IFrameSolver _tileSolver;
    private readonly InversionResult _tileResult;
    private readonly double[] _tileData;
    private readonly FrameResult[] _totals;
    private readonly Action<InversionProgress> _observe;
    private int _picture;
    private int _tile;

    /// <summary>It takes over the survey.</summary>
    public TiledSolver(Plan plan, Choices choices, TileSurvey survey, ProgressMeter progress, MemoryBudget budget)
    {
        _plan = plan;
        _tiling = plan.Tiling!;
        _progress = progress;
        Choices = choices;
        _tilePlan = plan.ForTile();
        _tileProgress = new(_tilePlan);
        _tileFrame = new(_tilePlan) { Pins = new Pins[Channels] };
        SolverOptions solving = _tilePlan.Solving(noiseFloor: 0) with { PsfError = choices.Solver.PsfError };
        Choices pinned = choices with
        {
            Solver = plan.Options.HasRecipe ? solving with { FixedLambda = null, Rule = ParameterRule.Evidence } : solving,
        };
        try
        {
            _tileSolver = plan.Options.HasRecipe
                ? new Restorer(_tilePlan, pinned, _tileFrame, null, _tileProgress, budget, isRepeated: true)
                : new FrameSolver(_tilePlan, pinned, _tileFrame, _tileProgress, budget, isRepeated: true);
        }
        catch
        {
            _tileFrame.Dispose();
            _tilePlan.Model.Dispose();
            throw;
        }

        _survey = survey;
        _survey.Survey.Adopt(choices);
        _tileResult = _tilePlan.CreateResult(_tilePlan.DataLayout, _tilePlan.SolutionLayout, pinned, owner: null);
        _tileData = HugePages.Array<double>((int)_tilePlan.DataLayout.Length);
        _totals = new FrameResult[Channels];
        _observe = Observe;
    }

    public Choices Choices { get; }

    private int Channels => _plan.DataLayout.Channels;

    private int PictureLength => _plan.DataLayout.FrameLength * Channels;

    /// <summary>A picture that is cut short has no solution, and is NaN.</summary>
    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        _tileSolver.Reserve();
        for (_picture = 0; _picture < result.Layout.Count / Channels; _picture++)
        {
            if (!TrySolvePicture(data, result, cancellationToken))
            {
                Fill(result, double.NaN);
                result.Add(new() { Solve = new() { Status = SolveStatus.Cancelled }, ObservedCount = _totals[0].ObservedCount });
                result.Details.AddRange(_plan.Options.KeepsHistory ? [new([], null, [])] : []);
                break;
            }
        }

        result.RelativeError = Truth.RelativeErrorOf(_plan.Options.Solver.Truth.Span, result);
    }

    public void Reserve()
    {
    }

    public void Dispose()
    {
        _tileSolver.Dispose();
        _tileFrame.Dispose();
        _tilePlan.Model.Dispose();
        _survey.Dispose();
    }

    private bool TrySolvePicture(ReadOnlySpan<double> data, InversionResult result, CancellationToken cancellationToken)
    {
        PinChannels(data, result);
        Fill(result, 0);
        int middle = result.Layout.MiddleFrame - _picture * Channels;
        bool isTraced = _plan.Options.TracesMiddleFrame && middle >= 0 && middle < Channels;
        double[]? traced = isTraced ? new double[_plan.Model.Rows] : null;
        for (_tile = 0; _tile < _tiling.Count; _tile++)
        {
            SolveTile(data, cancellationToken);
            if (cancellationToken.IsCancellationRequested)
            {
                return false;
            }

            AddTile(result);
            if (traced is not null)
            {
                _tiling.Blend(_tile, _tileResult.Residual.AsSpan(middle), Channels, traced, 1);
            }
        }

        for (int channel = 0; channel < Channels; channel++)
        {
            result.Add(Diagnosis.Judge(_totals[channel], Choices));
            result.FramesWithErrorBars += _plan.Options.NeedsPosterior ? 1 : 0;
            if (_plan.Options.KeepsHistory)
            {
                result.Details.Add(_tileResult.Details[channel] with { Residual = channel == middle ? traced : null });
            }
        }

        return true;
    }

    private void PinChannels(ReadOnlySpan<double> data, InversionResult result)
    {
        long start = Stopwatch.GetTimestamp();
        for (int channel = 0; channel < Channels; channel++)
        {
            Pins pins = _tileFrame.Pins![channel] = _survey.Pin(data, _picture * Channels + channel);
            _totals[channel] = new()
            {
                Solve = new()
                {
                    Status = SolveStatus.Converged,
                    Lambda = pins.Lambda,
                    NoiseScale = pins.NoiseStd / _survey.NoiseUnit,
                    IsNoiseAtLimit = pins.IsNoiseAtLimit,
                    Tau = Settings.TauFor(Choices.Solver.Tau, _survey.ObservedCount),
                },
                ObservedCount = _survey.ObservedCount,
                NoiseStd = pins.NoiseStd,
                SuggestedNoiseStd = Choices.SuggestedNoiseScale * _survey.NoiseUnit,
                PriorMean = pins.Mean,
            };
        }

        result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private void SolveTile(ReadOnlySpan<double> data, CancellationToken cancellationToken)
    {
        bool hasHoles = false;
        for (int channel = 0; channel < Channels; channel++)
        {
            int holes = _survey.Read(data, _picture * Channels + channel, _tile, _tileData.AsSpan(channel), Channels);
            hasHoles |= holes > 0;
            if (holes == _tiling.Tile.Volume)
            {
                // A solve needs a datum, and this one leaves the prior mean.
                _tileData[channel] = _tileFrame.Pins![channel].Mean * _plan.Model.Form!.LevelGain + (_plan.Options.Background.Single ?? 0);
            }
        }

        _tileResult.Begin(_tileSolver.Choices, 0, 0);
        _tileProgress.Begin(_observe, Channels);
        _tileSolver.Solve(_tileData, hasHoles, _tileResult, cancellationToken);
    }

    private void AddTile(InversionResult result)
    {
        result.SolvingSeconds += _tileResult.SolvingSeconds;
        result.PosteriorSeconds += _tileResult.PosteriorSeconds;
        result.SampleCount = Math.Max(result.SampleCount, _tileResult.SampleCount);
        result.SampleStatus = _tileResult.SampleStatus == SolveStatus.Converged ? result.SampleStatus : _tileResult.SampleStatus;
        for (int channel = 0; channel < Channels; channel++)
        {
            Blend(_tileResult.Solution, channel, result.Solution);
            Blend(_tileResult.StandardDeviation, channel, result.StandardDeviation);
            Blend(_tileResult.Residual, channel, result.Residual);
            FrameResult own = _tileResult.Frames[channel], total = _totals[channel];
            double misfit = total.Solve.ResidualSquared + _tiling.SumOfSquares(_tile, _tileResult.Residual.AsSpan(channel), Channels);
            Span<bool> marks = result.SetAside.AsSpan(result.SetAside.Length > 0 ? _picture * PictureLength + channel : 0);
            int setAside = own.SetAsideCount > 0 ? _tiling.Merge(_tile, _tileResult.SetAside.AsSpan(channel), marks, Channels) : 0;
            _totals[channel] = total with
            {
                ObservedCount = total.ObservedCount - setAside,
                SetAsideCount = total.SetAsideCount + setAside,
                ResidualCorrelation = total.ResidualCorrelation + own.ResidualCorrelation / _tiling.Count,
                Solve = total.Solve with
                {
                    Status = total.Solve.Status == SolveStatus.Converged ? own.Solve.Status : total.Solve.Status,
                    Lambda = own.Solve.Lambda,
                    Iterations = Math.Max(total.Solve.Iterations, own.Solve.Iterations),
                    ErrorBound = Math.Max(total.Solve.ErrorBound, own.Solve.ErrorBound),
                    ResidualSquared = misfit,
                    LeastResidualSquared = misfit,
                    IsUnexplained = total.Solve.IsUnexplained || own.Solve.IsUnexplained,
                },
            };
        }
    }

    private void Blend(double[] tile, int channel, double[] whole)
    {
        if (whole.Length > 0)
        {
            _tiling.Blend(_tile, tile.AsSpan(channel), Channels, whole.AsSpan(_picture * PictureLength + channel), Channels);
        }
    }

    private void Fill(InversionResult result, double value)
    {
        void FillPicture(double[] whole) =>
            whole.AsSpan(whole.Length > 0 ? _picture * PictureLength : 0, Math.Min(whole.Length, PictureLength)).Fill(value);
        FillPicture(result.Solution);
        FillPicture(result.StandardDeviation);
        FillPicture(result.Residual);
    }

    private void Observe(InversionProgress progress) =>
        _progress.Relay(progress, _picture * Channels, Channels * (_tile + progress.Fraction) / _tiling.Count);
}
