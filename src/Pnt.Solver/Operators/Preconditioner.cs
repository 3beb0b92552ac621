namespace Pnt.Solver;

/// <summary>
/// An approximate inverse of the whitened data's covariance, I + λ W A N Aᵀ Wᵀ. The nearer it is, the fewer steps a solve takes; the
/// answer and its error bound do not depend on it. A model offers one through <see cref="LinearOperator.CreatePreconditioner"/>.
/// </summary>
/// <remarks>It works best if it is symmetric and positive definite. It is called on the thread that solves.</remarks>
public abstract class Preconditioner : IDisposable
{
    /// <summary>Overwrites the direction with about (I + λ W A N Aᵀ Wᵀ)⁻¹ times the residual. Its overall size does not matter.</summary>
    /// <param name="lambda">λ, which settles within a few calls.</param>
    /// <param name="residual">One value for each datum, with 0 for those that are left out.</param>
    /// <param name="direction">As many values, with any content.</param>
    public abstract void Apply(double lambda, ReadOnlySpan<double> residual, Span<double> direction);

    /// <summary>Frees what it holds. The solver that asked for it calls this.</summary>
    public void Dispose()
    {
        Dispose(true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Turns to the noise as it now is. Returns false if it cannot serve that.</summary>
    internal virtual bool TryBegin() => true;

    /// <summary>The mean of the diagonal of W A N Aᵀ Wᵀ, if that is known without a product.</summary>
    internal virtual double? MeanVariance => null;

    /// <summary>About the λ at which whitened data leave this misfit, if that can be told without a step and is below a limit.</summary>
    internal virtual double? Guess(ReadOnlySpan<double> data, double misfit, double limit) => null;

    /// <summary>Says what error bound the next use should leave, if λ is fixed and the search has only begun; else null.</summary>
    internal virtual void Aim(double? bound)
    {
    }

    /// <summary>The steps of a solve without it and with it, and the cost of each use; null if that is not known.</summary>
    internal virtual (double PlainSteps, double Steps, double Cost)? Forecast(double lambda, double tolerance) => null;

    /// <summary>Frees what a derived preconditioner holds.</summary>
    /// <param name="disposing">True, unless called from a finalizer.</param>
    protected virtual void Dispose(bool disposing)
    {
    }
}
