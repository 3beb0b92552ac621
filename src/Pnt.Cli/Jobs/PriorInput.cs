namespace Pnt.Cli;

/// <summary>The prior covariance that the flags describe, and its name as --prior takes it.</summary>
internal sealed record PriorInput(Covariance Covariance, string Name)
{
    public static PriorInput Load(Session session, Problem problem)
    {
        Arguments arguments = session.Arguments;
        if (problem.Demo is { } demo && !arguments.Has(CommonFlags.Prior))
        {
            return OnGrid(session, problem, demo.Prior);
        }

        Spec? spec = Spec.Parse(
            arguments,
            CommonFlags.Prior,
            ("gaussian", ["l", "nugget"]),
            ("exponential", ["l", "nu", "nugget"]),
            ("matern", ["l", "nu", "nugget"]),
            ("identity", []));
        return spec switch
        {
            null => FromFile(session, problem.Model.Columns),
            { Kind: "identity" } => new(session.Own(Covariance.Identity(problem.Model.Columns, session.Team)), spec.Kind),
            _ => OnGrid(session, problem, UsageException.Blame(arguments.Quote(CommonFlags.Prior), () => ToKernel(spec))),
        };
    }

    private static CovarianceKernel ToKernel(Spec spec) => spec.Kind switch
    {
        "gaussian" => CovarianceKernel.Gaussian(spec.Required("l"), spec["nugget"] ?? 0),
        "exponential" => CovarianceKernel.Exponential(spec.Required("l"), spec["nu"] ?? 1, spec["nugget"] ?? 0),
        _ => CovarianceKernel.Matern(spec.Required("l"), spec.Required("nu"), spec["nugget"] ?? 0),
    };

    private static PriorInput OnGrid(Session session, Problem problem, CovarianceKernel kernel)
    {
        double spacing = session.Arguments.Positive(CommonFlags.Spacing) ?? problem.Demo?.Spacing ?? 1;
        return new(session.Own(Covariance.OnGrid(kernel, problem.Grid, [spacing], session.Team)), kernel.ToString());
    }

    private static PriorInput FromFile(Session session, int size)
    {
        Flag flag = CommonFlags.Prior;
        DenseArray matrix = session.ReadDense(flag);
        if (!matrix.Shape.SequenceEqual([size, size]))
        {
            throw session.Arguments.Refuse(
                flag,
                $"its shape is {Wording.Shape(matrix.Shape)}, but {size} unknowns need a {size}×{size} covariance.");
        }

        Covariance covariance = UsageException.Blame(session.Arguments.Quote(flag), () =>
            Covariance.Dense(size, matrix.Values, session.Team));
        return new(session.Own(covariance), session.Arguments[flag]!);
    }
}
