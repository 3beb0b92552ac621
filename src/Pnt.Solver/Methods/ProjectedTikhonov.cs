namespace Pnt.Solver;

/// <summary>
/// The small problem min λ‖B y − β₁e₁‖² + ‖y‖², in O(k). The pivots are sums of positive terms, and the solutions alternate in
/// sign, so nothing cancels however large λ is.
/// </summary>
internal sealed class ProjectedTikhonov(Bidiagonal b, int maxSteps)
{
    private const int MaxNewtonSteps = 200;

    private readonly double[] _multipliers = new double[maxSteps + 1];
    private readonly double[] _inversePivots = new double[maxSteps + 1];
    private readonly double[] _gradient = new double[maxSteps + 1];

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
    public void Solve(double lambda, Span<double> y) => SolveFirstColumn(lambda, lambda * b.Alpha[0] * b.Beta[0], y);

    /// <summary>‖r‖² at the minimizer, where (I + λ B Bᵀ) r = β₁e₁.</summary>
    public double Misfit(double lambda)
    {
        // Eliminating from the last row up leaves r₁, and each later entry as a multiple of the one before.
        ReadOnlySpan<double> alpha = b.Alpha;
        ReadOnlySpan<double> beta = b.Beta;
        double lower = 1;
        double squares = 1;
        for (int j = b.Steps; j > 0; j--)
        {
            double inverse = 1 / (lower + lambda * beta[j] * beta[j]);
            double ratio = lambda * alpha[j - 1] * beta[j] * inverse;
            squares = 1 + ratio * ratio * squares;
            lower = 1 + lambda * alpha[j - 1] * alpha[j - 1] * lower * inverse;
        }

        return beta[0] / lower * (beta[0] / lower) * squares;
    }

    /// <summary>The λ at which the misfit equals a target between the least misfit and β₁².</summary>
    public double FindMultiplier(double target, double guess, double tolerance)
    {
        // Newton's method on 1 / ‖r(λ)‖, which is concave: after the first step from the left it rises monotonically.
        double lambda = guess;
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            double misfit = Misfit(lambda);
            if (Math.Abs(misfit - target) <= tolerance * target && lambda > 0)
            {
                break;
            }

            double next = lambda + misfit / Slope(lambda) * (Math.Sqrt(misfit / target) - 1);
            if (next == lambda || !double.IsFinite(next))
            {
                break;
            }

            lambda = Math.Max(next, lambda / 10);
        }

        return lambda;
    }

    /// <summary>λ α_{k+1} β_{k+1} |y_k|: the part of the Lagrangian's gradient that lies outside the space, in the N norm.</summary>
    public double GradientOutside(double lambda, ReadOnlySpan<double> y) => Math.Abs(lambda * b.Alpha[^1] * b.Beta[^1] * y[^1]);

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

    /// <summary>−½ d‖r‖²/dλ = gᵀH⁻¹g, with g = Bᵀr.</summary>
    public double Slope(double lambda)
    {
        Span<double> g = _gradient.AsSpan(0, b.Steps);
        SolveFirstColumn(lambda, b.Alpha[0] * b.Beta[0], g);
        double slope = 0;
        double carried = 0;
        for (int j = 0; j < g.Length; j++)
        {
            double z = g[j] - carried;
            slope += z * z * _inversePivots[j];
            carried = _multipliers[j] * z;
        }

        return slope;
    }

    private void SolveFirstColumn(double lambda, double first, Span<double> v)
    {
        Factor(lambda);
        v.Clear();
        v[0] = first;
        SolveFactored(v);
    }
}
