namespace Pnt.Solver;

/// <summary>
/// Multiplies by √N, from products with N alone. gen-GKB of the identity is the Lanczos process of N, and √N z is the integral
/// of (2/π) N (N + s²)⁻¹ z over s, each term of which is a Tikhonov solution for λ = 1/s².
/// </summary>
internal sealed class PriorRoot : IDisposable
{
    // The trapezoid rule in log s, about ‖B‖. Its relative error is below 1e-5.
    private const double NodeSpacing = 0.75;
    private const double Above = 14, Below = 28;

    private const double CheckGrowth = 1.25;

    private readonly LinearOperator _identity;
    private readonly WhitenedModel _model;
    private readonly Bidiagonalization _process;
    private readonly ProjectedTikhonov _projected;
    private readonly double[] _y;
    private readonly double[] _change;
    private readonly double[] _term;

    public PriorRoot(Covariance prior, int maxSteps, int capacity, WorkerTeam team)
    {
        _identity = new BuiltInOperator(prior.Size, prior.Size, new ShiftedMap(null, 1, prior.Size, team));
        _model = new(_identity, NoiseModel.White(prior.Size, 1), team);
        _process = new(_model, prior, maxSteps, capacity, Reorthogonalization.Automatic);
        _projected = new(_process.Matrix, maxSteps);
        (_y, _change, _term) = (new double[maxSteps], new double[maxSteps], new double[maxSteps]);
    }

    /// <summary>Where to put z before <see cref="Multiply"/>.</summary>
    public Span<double> Input => _process.RightHandSide;

    /// <summary>x = √N z, until a quarter more steps change it by less than a relative tolerance.</summary>
    public SolveStatus Multiply(Span<double> x, double tolerance, CancellationToken cancellationToken)
    {
        _process.Start();
        Bidiagonal b = _process.Matrix;
        _y.AsSpan().Clear();
        bool isSettled = b.IsComplete;
        while (!isSettled && b.Steps < _y.Length)
        {
            if (!_process.TryExtendTo(Math.Min((int)(CheckGrowth * b.Steps) + 4, _y.Length), cancellationToken))
            {
                return SolveStatus.Cancelled;
            }

            isSettled = Integrate(b) <= tolerance || b.IsComplete;
        }

        _process.Expand(_y.AsSpan(0, b.Steps), x);
        return isSettled ? SolveStatus.Converged : SolveStatus.MaxIterations;
    }

    public void Dispose()
    {
        _process.Dispose();
        _model.Dispose();
        _identity.Dispose();
    }

    /// <summary>‖V y‖, which is ‖B y‖ because the model is the identity.</summary>
    private static double Norm(Bidiagonal b, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int j = 0; j <= y.Length; j++)
        {
            double entry = (j < y.Length ? b.Alpha[j] * y[j] : 0) + (j > 0 ? b.Beta[j] * y[j - 1] : 0);
            sum += entry * entry;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>Updates y, and returns the relative change of x.</summary>
    private double Integrate(Bidiagonal b)
    {
        Span<double> y = _y.AsSpan(0, b.Steps), change = _change.AsSpan(0, b.Steps), term = _term.AsSpan(0, b.Steps);
        y.CopyTo(change);
        y.Clear();
        for (double u = Above; u > -Below; u -= NodeSpacing)
        {
            double s = b.Norm * Math.Exp(u), weight = 2 / Math.PI * NodeSpacing * s;
            _projected.Solve(1 / (s * s), term);
            for (int j = 0; j < y.Length; j++)
            {
                y[j] += weight * term[j];
                change[j] -= weight * term[j];
            }
        }

        return Norm(b, change) / Norm(b, y);
    }
}
