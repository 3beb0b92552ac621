namespace Pnt.Native;

/// <summary>A solver, with what its posterior needs.</summary>
internal sealed class HeldSolver(LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions options) : IDisposable
{
    private readonly InverseSolver _solver = new(model, prior, noise, options);
    private SolveResult? _latest;

    public LinearOperator Model => model;

    public SolveResult Solve(ReadOnlySpan<double> data, Span<double> solution, ReadOnlySpan<double> mean, CancellationToken cancellation)
    {
        _latest = null;
        return _latest ??= _solver.Solve(data, solution, mean, null, cancellation);
    }

    public Posterior CreatePosterior() =>
        new(
            model,
            prior,
            noise,
            _latest ?? throw new InvalidOperationException("There is no posterior until a solve has returned."),
            options);

    public void Dispose() => _solver.Dispose();
}
