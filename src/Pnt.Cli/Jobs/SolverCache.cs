namespace Pnt.Cli;

/// <summary>Keeps one solver's workspace for as long as the frames have the same noise.</summary>
internal sealed class SolverCache(LinearOperator model, Covariance prior, SolverOptions options) : IDisposable
{
    private InverseSolver? _solver;
    private NoiseModel? _noise;

    public InverseSolver For(NoiseModel noise)
    {
        if (_solver is null || noise != _noise)
        {
            _solver?.Dispose();
            _solver = UsageException.Blame($"--method {Wording.Name(options.Method)}", () =>
                new InverseSolver(model, prior, noise, options));
            _noise = noise;
        }

        return _solver;
    }

    public void Dispose() => _solver?.Dispose();
}
