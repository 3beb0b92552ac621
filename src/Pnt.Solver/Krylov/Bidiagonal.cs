namespace Pnt.Solver;

/// <summary>
/// The (k + 1) × k lower bidiagonal matrix B of gen-GKB, with what is known about min ‖B y − β₁e₁‖.
/// Indices start at 0, so Alpha[j] and Beta[j] are the paper's α_{j+1} and β_{j+1}.
/// </summary>
internal sealed class Bidiagonal(int maxSteps)
{
    // Past this, the least-squares solution only grows by amplifying rounding errors.
    private const double SettledGradient = 1e-12;

    private readonly double[] _alpha = new double[maxSteps + 1];
    private readonly double[] _beta = new double[maxSteps + 1];
    private readonly double[] _leastMisfits = new double[maxSteps + 1];
    private double _cosine;

    /// <summary>k, the number of columns.</summary>
    public int Steps { get; private set; }

    /// <summary>The diagonal of B, and after it α_{k+1}.</summary>
    public ReadOnlySpan<double> Alpha => _alpha.AsSpan(0, Steps + 1);

    /// <summary>β₁, and after it the subdiagonal of B.</summary>
    public ReadOnlySpan<double> Beta => _beta.AsSpan(0, Steps + 1);

    /// <summary>A lower bound on ‖B‖, within a factor of √2.</summary>
    public double Norm { get; private set; }

    /// <summary>Whether gen-GKB has broken down: the space then holds the exact solution for every λ.</summary>
    public bool IsComplete => _alpha[Steps] == 0;

    /// <summary>min ‖B y − β₁e₁‖².</summary>
    public double LeastMisfit => _leastMisfits[Steps];

    /// <summary>The logarithm of the factor by which <see cref="LeastMisfit"/> fell over the latter half of the steps.</summary>
    public double RecentProgress => Math.Log(_leastMisfits[Steps / 2] / LeastMisfit);

    /// <summary>Whether no further step can lower <see cref="LeastMisfit"/> in double precision.</summary>
    public bool IsLeastMisfitSettled => _alpha[Steps] * _cosine <= SettledGradient * Norm;

    public void Start(double beta, double alpha)
    {
        Steps = 0;
        (_beta[0], _alpha[0]) = (beta, alpha);
        Norm = alpha;
        _leastMisfits[0] = beta * beta;
        _cosine = 1;
    }

    public void Append(double beta, double alpha)
    {
        // The Givens rotation of LSQR (Paige and Saunders, 1982).
        double diagonal = _cosine * _alpha[Steps];
        double hypotenuse = double.Hypot(diagonal, beta);
        _cosine = diagonal / hypotenuse;
        _leastMisfits[Steps + 1] = LeastMisfit * (beta / hypotenuse * (beta / hypotenuse));
        Norm = Math.Max(Norm, double.Hypot(_alpha[Steps], beta));
        Steps++;
        (_beta[Steps], _alpha[Steps]) = (beta, alpha);
    }
}
