namespace Pnt.Solver;

/// <summary>
/// Brings a frame to where a recipe's loop begins: its flaws set aside, its noise and λ found, and its Gaussian answer in hand. Flaws that
/// only a solve can show are set aside after one, and all is then found again without them.
/// </summary>
internal sealed class FrameStart : IDisposable
{
    private const int MostRounds = 5;

    // The other priors forget most of where they began.
    private const double StartTolerance = 0.03;

    private readonly Plan _plan;
    private readonly Choices _choices;
    private readonly Frame _frame;
    private readonly GaussianStage _stage;
    private readonly Sieve _sieve;
    private readonly Survey? _survey;
    private readonly Sky? _sky;
    private readonly Func<double, double> _deviationAt;
    private double _deviation;

    /// <summary>It takes over any survey.</summary>
    public FrameStart(Plan plan, Choices choices, Frame frame, GaussianStage stage, Survey? survey)
    {
        _plan = plan;
        _choices = choices;
        _frame = frame;
        _stage = stage;
        _sieve = CreateSieve(plan, Recipe.IsRobust, Recipe.Step);
        _survey = survey;
        _survey?.Adopt(choices);
        _sky = Recipe.Kind == PriorKind.Roughness && plan.Model.Form is not null ? new(_sieve.Frame) : null;
        _deviationAt = level => Recipe.Law.IsPoisson ? Math.Sqrt(Recipe.Law.VarianceAt(level)) : _deviation;
    }

    /// <summary>Whether the latest frame has less noise than its estimate.</summary>
    public bool IsNoiseAtLimit { get; private set; }

    /// <summary>Whether the Gaussian answer is the final one, and is found to the user's tolerance.</summary>
    public bool IsFinal => Recipe.IsGaussian && !_choices.Solver.AimsAtDiscrepancy;

    /// <summary>Whether any frame takes a Gaussian solve.</summary>
    public bool Solves => !_plan.NeedsNoGaussian && (Recipe.Kind != PriorKind.Roughness || _stage.Estimates);

    private Recipe Recipe => _choices.Recipe;

    public static Sieve CreateSieve(Plan plan, bool isRobust, double step)
    {
        Extent frame = plan.Model.Form?.Frame ?? Extent.From(plan.Model.Layout.DataShape);
        return new(frame, isRobust ? plan.Model.Form : null, step);
    }

    /// <summary>Reads a frame into a sieve and a likelihood, with the noise that was given or that its counts suggest.</summary>
    public static void Load(Frame frame, Sieve sieve, ReadOnlySpan<double> values, NoiseLaw law, Estimate estimate)
    {
        Likelihood likelihood = estimate.Likelihood;
        likelihood.Load(frame.LessBackground(values), frame.Background, sieve.Standings);
        likelihood.SetNoise(frame.Noise.Model, 1, frame.Noise.Deviation);
        if (law.IsPoisson)
        {
            // A datum that is low by chance would get too much weight, and one more count makes up for most of that.
            Span<double> guess = estimate.Prediction;
            ReadOnlySpan<double> data = likelihood.Data;
            for (int i = 0; i < guess.Length; i++)
            {
                guess[i] = data[i] + law.Gain!.Value;
            }

            likelihood.FollowCounts(law, guess);
        }
    }

    /// <summary>Returns the values as they are, and the number of holes in the sieve.</summary>
    public static ReadOnlySpan<double> Sift(Frame frame, Sieve sieve, ReadOnlySpan<double> data, int index, out int holes)
    {
        ReadOnlySpan<double> values = frame.Read(data, index);
        frame.Noise.MarkMissing(sieve.Standings);
        holes = sieve.Load(values, values.Length - frame.Noise.Model.ObservedCount);
        return values;
    }

    /// <summary>Returns the result of the latest Gaussian solve, which has a λ of 0 if the data have nothing to go by.</summary>
    public SolveResult Run(ReadOnlySpan<double> data, int index, Estimate estimate, CancellationToken cancellationToken)
    {
        Load(_frame, _sieve, Sift(_frame, _sieve, data, index, out _), Recipe.Law, estimate);
        estimate.NoiseScale = 1;
        IsNoiseAtLimit = false;
        SolveResult result = new() { Status = SolveStatus.Converged, Lambda = 1 };
        if (_plan.NeedsNoGaussian)
        {
            _frame.Mean.SetLevel(0);
            estimate.Lambda = 0;
            estimate.Unknowns.Clear();
            estimate.Prediction.Clear();
            return result;
        }

        for (int round = 1; ; round++)
        {
            result = Measure(estimate, cancellationToken) ?? Solve(estimate, cancellationToken);
            bool maySort = Recipe.IsRobust && Solves && round < MostRounds && result.Lambda > 0 && result.Status != SolveStatus.Cancelled;
            if (!maySort || !SetsMoreAside(estimate, round))
            {
                break;
            }
        }

        if (Recipe.Kind == PriorKind.Roughness)
        {
            estimate.Floor = FindFloor(estimate);
        }

        return result;
    }

    public void Dispose()
    {
        _sieve.Dispose();
        _survey?.Dispose();
    }

    /// <summary>Finds the mean, λ and the noise. Returns a result only if there is nothing more to solve.</summary>
    private SolveResult? Measure(Estimate estimate, CancellationToken cancellationToken)
    {
        Likelihood likelihood = estimate.Likelihood;
        likelihood.CopyUsed(_sieve.Values);
        if (_survey is not null && Recipe.Kind != PriorKind.Gaussian)
        {
            // A start needs no closer fit than this, which takes no product.
            double gain = _plan.Model.Form!.LevelGain;
            _frame.Mean.SetLevel(gain == 0 ? 0 : SceneTraits.Moments(_sieve.Values).Mean / gain);
        }
        else
        {
            _frame.FindMean(_sieve.Values, _stage.NoiseOf(likelihood));
        }

        if (_stage.Estimates)
        {
            return AskEstimator(estimate, cancellationToken);
        }

        Pins pins = _frame.Pins?[_frame.Index] ?? AskSurvey(likelihood);
        estimate.Lambda = pins.Lambda;
        estimate.Allowance = pins.Allowance;
        IsNoiseAtLimit = pins.IsNoiseAtLimit;
        ScaleNoise(estimate, pins.NoiseStd / _frame.Noise.Deviation);
        if (pins.IsFlat)
        {
            estimate.NoiseScale = _plan.IsNoiseEstimated ? 0 : 1;
        }

        return Solves ? null : new() { Status = SolveStatus.Converged, Lambda = pins.Lambda };
    }

    private Pins AskSurvey(Likelihood likelihood)
    {
        if (_survey is null)
        {
            return new(_frame.Noise.Deviation, _choices.Solver.FixedLambda!.Value, 0);
        }

        if (_survey.AsksEvidence)
        {
            _survey.Clear();
            _survey.Add(_sieve.Values, _sieve.Values.Length - likelihood.UsedCount, _frame.Noise.Deviation);
        }

        return _survey.Pin(_frame.Noise.Deviation, 0);
    }

    private SolveResult? AskEstimator(Estimate estimate, CancellationToken cancellationToken)
    {
        // The least noise that an estimate may give is a factor on the noise that was given.
        ScaleNoise(estimate, 1);
        SolveResult result = _stage.Estimate(estimate, cancellationToken);
        estimate.Lambda = result.Lambda;
        IsNoiseAtLimit = result.IsNoiseAtLimit;
        if (!(result.Lambda > 0 && result.NoiseScale > 0) || result.Iterations == 0 || result.Status == SolveStatus.Cancelled)
        {
            estimate.NoiseScale = result.NoiseScale;
            return result with { Lambda = 0 };
        }

        // What a PSF error explained is more noise to the other priors.
        bool foldsError = Recipe.Kind != PriorKind.Gaussian && _choices.Solver.PsfError > 0;
        double misfit = estimate.Likelihood.Pull(estimate.Prediction, _frame.Residual);
        estimate.Allowance = foldsError ? Math.Max(misfit / result.ResidualSquared / (result.NoiseScale * result.NoiseScale), 1) : 1;
        ScaleNoise(estimate, result.NoiseScale);
        return null;
    }

    /// <summary>Counts keep their own noise.</summary>
    private void ScaleNoise(Estimate estimate, double factor)
    {
        estimate.NoiseScale = factor;
        if (!Recipe.Law.IsPoisson)
        {
            estimate.Likelihood.SetNoise(_frame.Noise.Model, factor, _frame.Noise.Deviation);
        }
    }

    private SolveResult Solve(Estimate estimate, CancellationToken cancellationToken)
    {
        Likelihood likelihood = estimate.Likelihood;
        double lambda = estimate.Lambda / estimate.Allowance, tolerance = IsFinal ? _choices.Solver.Tolerance : StartTolerance;

        // Wide holes and uneven weights can cost a large blur thousands of steps, and a start from even, filled data does as well.
        bool fills = _choices.IsSurveyed && Recipe.Kind != PriorKind.Gaussian && !likelihood.IsUniform;
        if (fills)
        {
            Holes.Fill(_sieve.Frame, _sieve.Values, _frame.Residual);
        }

        SolveResult result = _stage.Solve(estimate, fills ? _frame.Residual : default, lambda, tolerance, cancellationToken);
        if (Recipe.Law.IsPoisson)
        {
            likelihood.FollowCounts(Recipe.Law, estimate.Prediction, share: 0.5);
        }

        return result with { Lambda = estimate.Lambda };
    }

    private bool SetsMoreAside(Estimate estimate, int round)
    {
        Likelihood likelihood = estimate.Likelihood;
        int bordering = 0;
        if (round == 1 && _plan.Model.Form is not null && _frame.Pins is null)
        {
            likelihood.CopyResidual(estimate.Prediction, _frame.Residual);
            bordering = Borders.Mark(_sieve.Frame, _frame.Residual, likelihood.Standings);
        }

        if (bordering > 0)
        {
            likelihood.Refresh();
            return true;
        }

        return likelihood.SortOutliers(estimate.Prediction, _frame.Residual) > 0;
    }

    /// <summary>A flat sky if there is one. Otherwise the level of no light, or that of the darkest data if they are lower still.</summary>
    private double FindFloor(Estimate estimate)
    {
        double dark = Recipe.Law.Offset ?? 0;
        if (_sky is not null && _plan.Model.Form!.LevelGain > 0)
        {
            _deviation = estimate.Likelihood.Deviation;
            estimate.Likelihood.CopyUsed(_sieve.Values);
            var (level, isFlat) = _sky.Find(_sieve.Values, _deviationAt);
            dark = (isFlat ? level : Math.Min(level, dark)) / _plan.Model.Form.LevelGain;
        }

        return Math.Max(dark, Recipe.Bounds.Low);
    }
}
