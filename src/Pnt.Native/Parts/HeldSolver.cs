namespace Pnt.Native;

/// <summary>A solver, with what its posterior needs.</summary>
internal sealed class HeldSolver(LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions options) : IDisposable
{
    private InverseSolver _solver = new(model, prior, noise, options);
    private SolveResult? _latest;

    public LinearOperator Model => model;

    public SolveResult Solve(ReadOnlySpan<double> data, Span<double> solution, ReadOnlySpan<double> mean, CancellationToken cancellation)
    {
        _latest = null;
        return _latest ??= _solver.Solve(data, solution, mean, null, cancellation);
    }

    /// <summary>The posterior takes over the solver's memory while it works, so that one limit holds for both.</summary>
    public SolveStatus WithPosterior(Func<Posterior, SolveStatus> work)
    {
        SolveResult result = _latest ?? throw new InvalidOperationException("There is no posterior until a solve has returned.");
        _solver.Dispose();
        NativePages.ReturnFreed();
        try
        {
            using var posterior = new Posterior(model, prior, noise, result, options);
            return work(posterior);
        }
        finally
        {
            NativePages.ReturnFreed();
            _solver = new(model, prior, noise, options);
        }
    }

    public void Dispose() => _solver.Dispose();
}
