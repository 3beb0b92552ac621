namespace Pnt.Cli;

/// <summary>The prior covariance that the flags describe. A kernel with no length waits for the data.</summary>
internal sealed class PriorInput
{
    private readonly Session _session;
    private readonly Problem _problem;
    private readonly CovarianceKernel? _family;
    private readonly double[] _spacing;

    public PriorInput(Session session, Problem problem)
    {
        (_session, _problem) = (session, problem);
        Arguments arguments = session.Arguments;
        _spacing = PerAxis(
            CommonFlags.Spacing,
            arguments.List(CommonFlags.Spacing, value => value > 0, "a positive number, or one for each axis, such as 2.5,1,1")
                ?? [problem.Demo?.Spacing ?? 1]);
        if (!arguments.Has(CommonFlags.Prior))
        {
            Chosen = problem.Demo is { } demo ? OnGrid(demo.PriorKernel, _spacing) : null;
            return;
        }

        Spec? spec = Spec.Parse(
            arguments,
            CommonFlags.Prior,
            ("gaussian", ["l", "nugget"]),
            ("exponential", ["l", "nu", "nugget"]),
            ("matern", ["l", "nu", "nugget"]),
            ("identity", []));
        if (spec is null or { Kind: "identity" })
        {
            Chosen = spec is null ? FromFile() : Keep(Covariance.Identity(problem.Model.Columns, session.Team), spec.Kind);
            return;
        }

        double[]? lengths = spec.List("l");
        _family = UsageException.Blame(arguments.Quote(CommonFlags.Prior), () => ToKernel(spec, lengths?.Min() ?? 1));
        if (lengths is not null)
        {
            // A longer length along an axis is a closer spacing.
            double[] spacing = [.. PerAxis(CommonFlags.Prior, lengths).Zip(_spacing, (length, step) => step * (_family.Length / length))];
            Chosen = OnGrid(_family, spacing, lengths.Length > 1 ? arguments[CommonFlags.Prior] : null);
        }
    }

    /// <summary>The prior, once it is known.</summary>
    public ChosenPrior? Chosen { get; private set; }

    /// <summary>Learns on one frame whatever the flags leave open: the length, the PSF's error, or both.</summary>
    public ChosenPrior Learn(FrameData frame, SolverOptions options)
    {
        LearnedPrior learned = UsageException.Blame(_problem.Title, () => Tuning.LearnPrior(
            _problem.Model,
            frame.Noise.Model,
            frame.Values.Span,
            _problem.Grid,
            frame.Mean.Span,
            _family,
            _spacing,
            options,
            _session.Terminal.ListenForInterrupt()));
        return Chosen = OnGrid(learned.Kernel, _spacing) with { IsLearned = true, PsfError = learned.PsfError };
    }

    private static CovarianceKernel ToKernel(Spec spec, double length) => spec.Kind switch
    {
        "gaussian" => CovarianceKernel.Gaussian(length, spec["nugget"] ?? 0),
        "exponential" => CovarianceKernel.Exponential(length, spec["nu"] ?? 1, spec["nugget"] ?? 0),
        _ => CovarianceKernel.Matern(length, spec.Required("nu"), spec["nugget"] ?? 0),
    };

    /// <summary>One value for each axis of the grid, in the solver's order, from one or from all as the user sees them.</summary>
    private double[] PerAxis(Flag flag, double[] values)
    {
        int rank = _problem.Grid.Length;
        return values.Length == 1 ? [.. Enumerable.Repeat(values[0], rank)]
            : values.Length == rank ? (_problem.SolutionLayout.IsColumnMajor ? [.. values.Reverse()] : values)
            : throw _session.Arguments.Refuse(
                flag,
                $"the solution is {Shapes.Describe(_problem.SolutionLayout.FrameShape)}. Give one value, or one for each of its axes.");
    }

    private ChosenPrior OnGrid(CovarianceKernel kernel, double[] spacing, string? name = null) =>
        Keep(
            UsageException.Blame("--spacing", () => Covariance.OnGrid(kernel, _problem.Grid, spacing, _session.Team)),
            name ?? $"{kernel}");

    private ChosenPrior FromFile()
    {
        Flag flag = CommonFlags.Prior;
        int size = _problem.Model.Columns;
        DenseArray matrix = _session.ReadCovariance(flag, size, "unknowns");
        return Keep(
            UsageException.Blame(_session.Arguments.Quote(flag), () => Covariance.Dense(size, matrix.Values, _session.Team)),
            _session.Arguments[flag]!);
    }

    private ChosenPrior Keep(Covariance covariance, string name)
    {
        _session.Memory.Spend(covariance.NativeBytes);
        return new(_session.Own(covariance), name);
    }
}
