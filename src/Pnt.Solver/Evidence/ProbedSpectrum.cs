namespace Pnt.Solver;

/// <summary>
/// Estimates traces by stochastic Lanczos quadrature (Ubaru, Chen and Saad, 2017): for random signs z, zᵀ f(G) z has the mean
/// tr f(G), and gen-GKB from z gives it for every λ at once. No basis is stored: lost orthogonality only delays a quadrature.
/// </summary>
internal sealed class ProbedSpectrum : ISpectrum, IDisposable
{
    // Finished probes leave their sum in a table over log λ, which ends a little above the λ that they were run for.
    private const int TableLength = 256;
    private const double TableStep = 0.2;

    private readonly Bidiagonalization _process;
    private readonly ProjectedTikhonov _projected;
    private readonly int _maxSteps;
    private readonly double[] _sums = new double[TableLength];
    private SeededRandom _random;
    private double _tableTop;
    private int _finished;

    public ProbedSpectrum(WhitenedModel model, Covariance prior, int maxSteps)
    {
        _maxSteps = maxSteps;
        _process = new(model, prior, maxSteps, capacity: 1, Reorthogonalization.None);
        _projected = new(_process.Matrix, maxSteps);
    }

    public void Start(int seed)
    {
        _random = new(seed, RandomStream.Probes);
        _finished = 0;
        StartProbe();
    }

    public void Extend()
    {
        if (_process.Matrix.Steps < _maxSteps)
        {
            _process.Extend();
        }
    }

    /// <summary>The relative error of the current probe's solution. That of its trace is about the square.</summary>
    public double ErrorBound(double lambda) => _process.Matrix.IsComplete ? 0 : _projected.Fit(lambda).ErrorBound;

    /// <summary>Runs more probes, each until it is within a tolerance at one λ.</summary>
    public void AddProbes(int count, double lambda, double tolerance, CancellationToken cancellationToken)
    {
        _tableTop = Math.Log(lambda) + 3;
        _sums.AsSpan().Clear();
        for (; _finished < count && !cancellationToken.IsCancellationRequested; _finished++)
        {
            for (int i = 0; i < TableLength; i++)
            {
                _sums[i] += _projected.ProbedInfluence(Math.Exp(_tableTop - i * TableStep));
            }

            StartProbe();
            while (_process.Matrix.Steps < _maxSteps && !(ErrorBound(lambda) <= tolerance) && !cancellationToken.IsCancellationRequested)
            {
                Extend();
            }
        }
    }

    public double Influence(double lambda)
    {
        if (_finished == 0)
        {
            return _projected.ProbedInfluence(lambda);
        }

        double position = Math.Clamp((_tableTop - Math.Log(lambda)) / TableStep, 0, TableLength - 1);
        int index = Math.Min((int)position, TableLength - 2);
        return (_projected.ProbedInfluence(lambda) + double.Lerp(_sums[index], _sums[index + 1], position - index)) / (_finished + 1);
    }

    public void Dispose() => _process.Dispose();

    private void StartProbe()
    {
        _random.FillSigns(_process.RightHandSide);
        _process.Start();
    }
}
