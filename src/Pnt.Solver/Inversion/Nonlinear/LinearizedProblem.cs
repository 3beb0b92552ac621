namespace Pnt.Solver;

/// <summary>The linear problem at a nonlinear frame's latest point. Each solve of it is an inversion, with the user's bounds.</summary>
internal sealed class LinearizedProblem
{
    private readonly Plan _plan;
    private readonly TrialPoint _point;
    private readonly InversionOptions _options;
    private readonly double _deviation;
    private readonly double[] _data;
    private readonly WarmStart _warmStart;

    /// <summary>The frame has turned to the data, and has its mean.</summary>
    public LinearizedProblem(Plan plan, Frame frame, TrialPoint point, MemoryBudget budget, ReadOnlySpan<double> data)
    {
        _plan = plan;
        _point = point;
        _deviation = frame.Noise.Deviation;
        _data = new double[plan.Model.Rows];
        _warmStart = new(plan.Team);

        // The vectors here are in the solver's order, and so is the grid.
        FrameLayout rows = new([plan.Model.Rows]), grid = new(plan.Grid);
        InversionOptions own =
            plan.Options.ForPart((rows, grid), values => plan.DataLayout.Extract(values.Span, frame.Index), _ => default);
        _options = own with
        {
            IsLinearized = true,
            Learned = null,
            Budget = budget,
            Digest = data.ToArray(),
            Spacing = plan.Spacing,
            NoiseLevel = null,
            NoiseStd = own.NoiseLevel is null ? own.NoiseStd : _deviation,
            Background = default,
            PriorMean = frame.Mean.Level is { } level ? level : (ElementValues)frame.Mean.Values.ToArray(),
            FitsPriorMean = false,
            TrustsNoise = true,
            FindsErrorBars = false,
            KeepsSamples = false,
            KeepsHistory = false,
            TracesMiddleFrame = false,
            KeepsResidual = true,
            Solver = own.Solver with
            {
                Truth = default,
                Team = plan.Team,
                MaxIterations = Math.Max(own.Solver.MaxIterations, SolverOptions.DefaultMaxIterations),
                Reorthogonalization = Reorthogonalization.Full,
            },
        };
    }

    /// <summary>That of the solves from now on.</summary>
    public Prior? Prior { get; set; }

    /// <summary>Learns the prior at the latest point.</summary>
    public Prior Learn(CancellationToken cancellationToken)
    {
        _point.CopyLinearData(_data);
        return Inversion.Choose(_plan.Model, _data, _options with { Bounds = null }, cancellationToken).Prior;
    }

    /// <summary>Solves it by the user's rule.</summary>
    public LinearAnswer ByRule(double tolerance, CancellationToken cancellationToken) =>
        Solve(_options with { Solver = _options.Solver with { Tolerance = tolerance } }, isWarm: false, cancellationToken);

    /// <summary>Solves it for a misfit, or else a ratio λ/σ², in the norm of the noise as it was given.</summary>
    public LinearAnswer Given(double? misfit, double? ratio, double tolerance, bool isWarm, CancellationToken cancellationToken) => Solve(
        _options with
        {
            NoiseStd = _options.HasNoise ? _options.NoiseStd : 1,
            Solver = _options.Solver with
            {
                Rule = null,
                EstimatesNoise = false,
                FixedLambda = ratio,
                Tau = misfit / _point.Noise.ObservedCount,
                Tolerance = tolerance,
            },
        },
        isWarm,
        cancellationToken);

    private LinearAnswer Solve(InversionOptions options, bool isWarm, CancellationToken cancellationToken)
    {
        if (!isWarm)
        {
            _warmStart.Forget();
        }

        int rank = _warmStart.Rank;
        _point.CopyLinearData(_data);
        options = options with { Prior = Prior, WarmStart = options.HasRecipe ? null : _warmStart };
        InversionResult result = Inversion.Run(_plan.Model, _data, options, null, cancellationToken);
        SolveResult solve = result.Lead.Solve;
        double scale = result.Lead.NoiseStd / _deviation, ratio = solve.Lambda > 0 ? solve.Lambda / (scale * scale) : 0;
        _warmStart.StartFrom(result.Residual, ratio);

        // A space that no longer saves half the steps is made anew by the next solve.
        if (ratio == 0 || (rank > 0 && 2 * solve.Iterations > rank))
        {
            _warmStart.Forget();
        }

        return new(result.Solution, solve, ratio, scale);
    }
}
