namespace Pnt.Solver;

/// <summary>
/// The small problem min λ‖B y − β₁e₁‖² + ‖y‖², in O(k). The pivots are sums of positive terms, and the solutions alternate in
/// sign, so nothing cancels however large λ is.
/// </summary>
internal sealed class ProjectedTikhonov(Bidiagonal b, int maxSteps) : ISpectrum, IDataSpectrum
{
    private const int MaxNewtonSteps = 200;

    // Products smaller than this are dropped before they turn denormal, and slow.
    private const double Negligible = 1e-200;

    private readonly double[] _multipliers = new double[maxSteps + 1];
    private readonly double[] _inversePivots = new double[maxSteps + 1];

    public double Largest => b.Norm * b.Norm;

    public double DataSquared => b.Beta[0] * b.Beta[0];

    /// <summary>Factors H = I + λ BᵀB as L D Lᵀ.</summary>
    public void Factor(double lambda)
    {
        ReadOnlySpan<double> alpha = b.Alpha;
        ReadOnlySpan<double> beta = b.Beta;
        double share = 1;
        for (int j = 0; j < b.Steps; j++)
        {
            double upper = 1 + lambda * alpha[j] * alpha[j] * share;
            double inverse = _inversePivots[j] = 1 / (upper + lambda * beta[j + 1] * beta[j + 1]);
            _multipliers[j] = lambda * alpha[j + 1] * beta[j + 1] * inverse;
            share = upper * inverse;
        }
    }

    /// <summary>Replaces v by H⁻¹v, for the λ last factored.</summary>
    public void SolveFactored(Span<double> v)
    {
        for (int j = 1; j < v.Length; j++)
        {
            v[j] -= _multipliers[j - 1] * v[j - 1];
        }

        double next = 0;
        for (int j = v.Length - 1; j >= 0; j--)
        {
            next = v[j] = v[j] * _inversePivots[j] - _multipliers[j] * next;
        }
    }

    /// <summary>The minimizer y = λ H⁻¹ Bᵀ β₁e₁.</summary>
    public void Solve(double lambda, Span<double> y)
    {
        if (!y.IsEmpty)
        {
            Factor(lambda);
            y.Clear();
            y[0] = lambda * b.Alpha[0] * b.Beta[0];
            SolveFactored(y);
        }
    }

    /// <summary>What is known of the minimizer without forming it, from one pass over (I + λ B Bᵀ) r = β₁e₁.</summary>
    public ProjectedFit Fit(double lambda)
    {
        // Eliminating from the last row up leaves r₁, and each later entry as a multiple of the one before. Rates are by λ.
        ReadOnlySpan<double> alpha = b.Alpha;
        ReadOnlySpan<double> beta = b.Beta;
        double lower = 1, lowerRate = 0, squares = 1, squaresRate = 0, last = 1;
        for (int j = b.Steps; j > 0; j--)
        {
            double below = beta[j] * beta[j], diagonal = alpha[j - 1] * alpha[j - 1];
            double inverse = 1 / (lower + lambda * below);
            double excess = (lower - lambda * lowerRate) * inverse * inverse;
            double ratio = lambda * alpha[j - 1] * beta[j] * inverse;
            squaresRate = ratio * (ratio * squaresRate + 2 * alpha[j - 1] * beta[j] * excess * squares);
            squares = 1 + ratio * ratio * squares;
            last = last > Negligible ? last * ratio : 0;
            lowerRate = diagonal * (lower * inverse - lambda * below * excess);
            lower = 1 + lambda * diagonal * lower * inverse;
        }

        double first = beta[0] / lower;
        return new(
            lambda,
            Misfit: first * first * squares,
            Slope: first * first * (squares * lowerRate / lower - squaresRate / 2),
            SolutionNorm: first * Math.Sqrt(lambda * Math.Max(lower - squares, 0)),
            GradientNorm: lambda * alpha[^1] * first * last);
    }

    /// <summary>The fit whose misfit is a target between the least misfit and β₁².</summary>
    public ProjectedFit FitTo(double target, double guess, double tolerance)
    {
        // Newton's method on 1 / ‖r(λ)‖, which is concave: after the first step from the left it rises monotonically.
        ProjectedFit fit = Fit(guess);
        for (int step = 0; step < MaxNewtonSteps && (fit.Lambda == 0 || Math.Abs(fit.Misfit - target) > tolerance * target); step++)
        {
            double next = fit.Lambda + fit.Misfit / fit.Slope * (Math.Sqrt(fit.Misfit / target) - 1);
            if (next == fit.Lambda || !double.IsFinite(next) || !(fit.Slope > 0))
            {
                break;
            }

            fit = Fit(Math.Max(next, fit.Lambda / 10));
        }

        return fit;
    }

    /// <summary>The trace of the influence matrix, Σ λσ² / (1 + λσ²), found as λ d/dλ of log det H.</summary>
    public double Influence(double lambda)
    {
        ReadOnlySpan<double> alpha = b.Alpha;
        ReadOnlySpan<double> beta = b.Beta;
        double share = 1, shareRate = 0, trace = 0;
        for (int j = 0; j < b.Steps; j++)
        {
            double diagonal = lambda * alpha[j] * alpha[j], below = lambda * beta[j + 1] * beta[j + 1];
            double upper = 1 + diagonal * share, upperRate = diagonal * (share + shareRate);
            double inverse = 1 / (upper + below);
            trace += (upperRate + below) * inverse;
            share = upper * inverse;
            shareRate = below * (upperRate - upper) * inverse * inverse;
        }

        return trace;
    }

    /// <summary>zᵀ λG (I + λG)⁻¹ z for the right-hand side z, from below. For a random z its mean is the whole influence.</summary>
    public double ProbedInfluence(double lambda) => b.Steps == 0 ? 0 : b.Beta[0] * b.Beta[0] - Fit(lambda).Quadratic;

    /// <summary>The least eigenvalue of BᵀB, by bisection on the signs of the pivots of BᵀB − sI.</summary>
    public double LeastEigenvalue()
    {
        var (low, high) = (1e-40 * b.Norm * b.Norm, 2 * b.Norm * b.Norm);
        while (high > (1 + 1e-6) * low)
        {
            double shift = Math.Sqrt(low) * Math.Sqrt(high), share = 1, pivot = 1;
            for (int j = 0; j < b.Steps && pivot > 0; j++)
            {
                double upper = b.Alpha[j] * b.Alpha[j] * share - shift;
                pivot = upper + b.Beta[j + 1] * b.Beta[j + 1];
                share = upper / pivot;
            }

            (low, high) = pivot > 0 ? (shift, high) : (low, shift);
        }

        return low;
    }
}
