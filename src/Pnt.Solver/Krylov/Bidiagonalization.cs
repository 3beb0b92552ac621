namespace Pnt.Solver;

/// <summary>
/// Generalized Golub–Kahan bidiagonalization (gen-GKB; Li, Algorithm 3.1): Ã V = Ũ B, with Ũ orthonormal and V orthonormal in
/// the N⁻¹ inner product. N is never inverted, because each v comes as N times a dual vector that the recurrence carries.
/// </summary>
/// <remarks>
/// Only Ũ is stored: V y = N Ãᵀ Ũ L⁻ᵀ y, with L the top square of B. What does not fit is generated again by a second pass.
/// </remarks>
internal sealed class Bidiagonalization : IDisposable
{
    /// <summary>The vectors held besides the basis: a sum and a spare basis slot; dual, primal, checkpoint and work.</summary>
    public const int DataVectors = 2, ModelVectors = 4;

    private const double Epsilon = 2.2e-16;

    // An α or β this far below ‖B‖ is made of rounding errors, and going on would give garbage.
    private const double BreakdownRatio = 32 * Epsilon;
    private const double IndefiniteRatio = 1e-6;

    private readonly WhitenedModel _model;
    private readonly Covariance _prior;
    private readonly DataBasis _basis;
    private readonly OrthogonalityBudget _budget;
    private readonly AlignedBuffer<double> _dual;
    private readonly AlignedBuffer<double> _primal;
    private readonly AlignedBuffer<double> _checkpoint;
    private readonly AlignedBuffer<double> _modelWork;
    private readonly AlignedBuffer<double> _dataSum;
    private readonly double[] _weights;
    private double _priorNorm;

    public Bidiagonalization(WhitenedModel model, Covariance prior, int maxSteps, int capacity, Reorthogonalization policy)
    {
        _model = model;
        _prior = prior;
        _basis = new(model, capacity);
        double stepCost = model.StepCost + MapCost.Of(prior.Map, prior.Size) + 4.0 * (model.Rows + (double)model.Columns);
        _budget = new(policy, stepCost, _basis.CostPerVector);
        _dual = new(model.Columns);
        _primal = new(model.Columns);
        _checkpoint = new(model.Columns);
        _modelWork = new(model.Columns);
        _dataSum = new(model.Rows);
        _weights = new double[maxSteps];
        Matrix = new(maxSteps);
    }

    public Bidiagonal Matrix { get; }

    public int Unknowns => _model.Columns;

    /// <summary>Whether every vector so far is stored, and orthogonal to rounding.</summary>
    public bool IsOrthogonal { get; private set; }

    /// <summary>Where to put the whitened data before <see cref="Start"/>.</summary>
    public Span<double> RightHandSide => _basis[0];

    /// <summary>β_j ũ_j, for a stored vector.</summary>
    public ReadOnlySpan<double> DataVector(int index) => _basis[index];

    /// <summary>β₁u₁ = b, and α₁v₁ = N Aᵀ M⁻¹ u₁. The right-hand side must not be zero.</summary>
    public void Start(Reorthogonalization? policy = null)
    {
        _budget.Reset(policy);
        IsOrthogonal = _basis.Capacity > 1;
        _priorNorm = 0;
        double beta = Math.Sqrt(_model.NormSquared(RightHandSide));
        _model.ApplyTranspose(RightHandSide, _primal.Span);
        _basis.KeepTransposedProduct(0, _primal.Span);
        VectorPasses.Scale(_model.Team, 1 / beta, _primal.Span, _dual.Span);
        Matrix.Start(beta, ApplyPrior(floor: 0));
    }

    /// <summary>Adds a column to B, unless the process has broken down.</summary>
    public void Extend()
    {
        if (Matrix.IsComplete)
        {
            return;
        }

        int k = Matrix.Steps;
        if (k + 1 == _basis.Capacity)
        {
            _dual.Span.CopyTo(_checkpoint.Span);
        }

        var (beta, alpha) = Recur(k, mayOrthogonalize: k + 1 < _basis.Capacity);
        Matrix.Append(beta, alpha);
    }

    /// <summary>Extends B to a number of columns, or until it breaks down. Returns false if that was cancelled.</summary>
    public bool TryExtendTo(int steps, CancellationToken cancellationToken)
    {
        while (Matrix.Steps < steps && !Matrix.IsComplete)
        {
            if (cancellationToken.IsCancellationRequested)
            {
                return false;
            }

            Extend();
        }

        return true;
    }

    /// <summary>x = V y, for y no longer than the number of steps. The process can go on afterwards.</summary>
    public void Expand(ReadOnlySpan<double> y, Span<double> x)
    {
        // Solve Lᵀ z = y, and divide by the norms of the stored vectors.
        Span<double> weights = _weights.AsSpan(0, y.Length);
        double carried = 0;
        for (int j = y.Length - 1; j >= 0; j--)
        {
            double z = (y[j] - carried) / Matrix.Alpha[j];
            weights[j] = z / Matrix.Beta[j];
            carried = z * Matrix.Beta[j];
        }

        _dataSum.Span.Clear();
        _basis.Accumulate(weights[..Math.Min(y.Length, _basis.Capacity)], _dataSum.Span);
        if (y.Length > _basis.Capacity)
        {
            AccumulateUnstored(weights);
        }

        _model.ApplyTranspose(_dataSum.Span, _modelWork.Span);
        _prior.Apply(_modelWork.Span, x);
    }

    /// <summary>
    /// Whether the eigenvalues s of Ã N Ãᵀ outside the basis have Σ λs below a bound. The recurrence alone cannot tell, since it
    /// finds a repeated eigenvalue only once, so random vectors orthogonal to the basis are tried.
    /// </summary>
    public bool Exhausts(double lambda, double bound, ref SeededRandom random)
    {
        const int Trials = 3;
        bool isSmall = IsOrthogonal && lambda * Matrix.Alpha[^1] * Matrix.Alpha[^1] <= bound;
        for (int trial = 0; trial < Trials && isSmall; trial++)
        {
            // An orthogonal basis is not yet full, so the checkpoint is free.
            random.FillNormal(_dataSum.Span);
            _basis.RemoveFrom(Matrix.Beta[^1] > 0 ? Matrix.Beta : Matrix.Beta[..^1], _dataSum.Span);
            _model.ApplyTranspose(_dataSum.Span, _modelWork.Span);
            _prior.Apply(_modelWork.Span, _checkpoint.Span);
            isSmall = lambda * VectorPasses.Dot(_model.Team, _modelWork.Span, _checkpoint.Span) <= bound;
        }

        return isSmall;
    }

    public void Dispose()
    {
        _basis.Dispose();
        _dual.Dispose();
        _primal.Dispose();
        _checkpoint.Dispose();
        _modelWork.Dispose();
        _dataSum.Dispose();
    }

    private static double RequireFinite(double value) => double.IsFinite(value)
        ? value
        : throw new ArithmeticException("A product with the model or the prior gave NaN or overflowed. Check their values and units.");

    /// <summary>Repeats the steps since the basis filled up. They have the same bits, so they also end in the same state.</summary>
    private void AccumulateUnstored(ReadOnlySpan<double> weights)
    {
        _checkpoint.Span.CopyTo(_dual.Span);
        _prior.Apply(_dual.Span, _primal.Span);
        for (int next = _basis.Capacity; next <= Matrix.Steps; next++)
        {
            Recur(next - 1, mayOrthogonalize: false);
            if (next < weights.Length)
            {
                VectorPasses.Combine(_model.Team, weights[next], _basis[next], 1, _dataSum.Span, _dataSum.Span);
            }
        }
    }

    /// <summary>One step, from vector k. The primal vector holds α v on entry and on return, and Ãᵀ s in between.</summary>
    private (double Beta, double Alpha) Recur(int k, bool mayOrthogonalize)
    {
        double alpha = Matrix.Alpha[k];
        double floor = BreakdownRatio * Matrix.Norm;
        Span<double> s = _basis.Next(k + 1);
        Span<double> primal = _primal.Span;

        // β_{k+1} u_{k+1} = A v_k − α_k u_k
        double betaSquared = RequireFinite(_model.BeginStep(1 / alpha, primal, -alpha / Matrix.Beta[k], _basis[k], s));
        double factor = 1;
        if (mayOrthogonalize && _budget.Allows(Matrix))
        {
            betaSquared = _basis.Orthogonalize(Matrix.Beta, betaSquared, primal);
        }
        else
        {
            IsOrthogonal = false;
            factor = _model.EndStep(s, primal);
        }

        double beta = Math.Sqrt(betaSquared);
        if (beta <= floor)
        {
            return (0, 0);
        }

        // α_{k+1} N⁻¹v_{k+1} = Aᵀ M⁻¹ u_{k+1} − β_{k+1} N⁻¹v_k
        _basis.KeepTransposedProduct(k + 1, primal);
        VectorPasses.Combine(_model.Team, factor / beta, primal, -beta / alpha, _dual.Span, _dual.Span);
        return (beta, ApplyPrior(floor));
    }

    /// <summary>primal = N dual. Returns α = √(primal · dual), or 0 if that cannot be told from rounding.</summary>
    private double ApplyPrior(double floor)
    {
        _prior.Apply(_dual.Span, _primal.Span);
        var (alphaSquared, dualSquared, primalSquared) = VectorPasses.Moments(_model.Team, _dual.Span, _primal.Span);
        if (RequireFinite(dualSquared + primalSquared) == 0)
        {
            return 0;
        }

        _priorNorm = Math.Max(_priorNorm, Math.Sqrt(primalSquared / dualSquared));
        double scale = _priorNorm * dualSquared;
        if (alphaSquared < -IndefiniteRatio * scale)
        {
            throw new ArithmeticException("The prior covariance is not positive semidefinite. Check the matrix, or add to its diagonal.");
        }

        return alphaSquared > Math.Max(floor * floor, Epsilon * scale) ? Math.Sqrt(alphaSquared) : 0;
    }
}
