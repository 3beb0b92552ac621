namespace Pnt.Solver;

/// <summary>
/// Carries what a solve has found to the next one, whose model has changed a little. The first direction of its search is the earlier
/// solution, and the others are preconditioned by the earlier Krylov space: within it, Ã N Ãᵀ was L Lᵀ for the bidiagonal L.
/// </summary>
internal sealed class WarmStart(WorkerTeam team)
{
    // A larger basis costs more to apply than it saves.
    private const long MostValues = 1 << 25;

    private double[][] _basis = [];
    private double[] _alpha = [], _beta = [];
    private double[] _residual = [];
    private double _lambda;

    /// <summary>The vectors of the space, which is about the steps of a solve from cold. With none, the next solve is cold.</summary>
    public int Rank => _basis.Length;

    /// <summary>Keeps the space of a solve, if that has stayed orthogonal.</summary>
    public void Keep(Bidiagonalization process)
    {
        Bidiagonal b = process.Matrix;
        int rank = b.Beta[^1] > 0 ? b.Steps + 1 : b.Steps;
        rank = process.IsOrthogonal && (long)rank * process.RightHandSide.Length <= MostValues ? rank : 0;
        _alpha = b.Alpha[..rank].ToArray();
        _beta = b.Beta[..rank].ToArray();
        _basis = new double[rank][];
        for (int j = 0; j < rank; j++)
        {
            _basis[j] = new double[process.RightHandSide.Length];
            VectorPasses.Scale(team, 1 / _beta[j], process.DataVector(j), _basis[j]);
        }
    }

    /// <summary>The whitened residual of a solution is z in (I + λG) z = b.</summary>
    public void StartFrom(double[] residual, double lambda)
    {
        _residual = residual;
        _lambda = lambda;
    }

    public void Forget() => _basis = [];

    /// <summary>Null if there is no space to go by.</summary>
    public Preconditioner? CreatePreconditioner() => Rank > 0 ? new Recycled(this) : null;

    /// <summary>direction = r + U ((I + λ L Lᵀ)⁻¹ − I) Uᵀ r.</summary>
    private void Precondition(double lambda, ReadOnlySpan<double> residual, Span<double> direction)
    {
        double[] parts = new double[Rank], solved = new double[Rank], ratios = new double[Rank];
        for (int j = 0; j < Rank; j++)
        {
            // Forward elimination in the tridiagonal matrix.
            double below = j == 0 ? 0 : lambda * _beta[j] * _alpha[j - 1], above = j + 1 < Rank ? lambda * _beta[j + 1] * _alpha[j] : 0;
            double pivot = 1 + lambda * _alpha[j] * _alpha[j] + (j == 0 ? 0 : lambda * _beta[j] * _beta[j] - below * ratios[j - 1]);
            parts[j] = VectorPasses.Dot(team, _basis[j], residual);
            ratios[j] = above / pivot;
            solved[j] = (parts[j] - (j == 0 ? 0 : below * solved[j - 1])) / pivot;
        }

        residual.CopyTo(direction);
        for (int j = Rank - 1; j >= 0; j--)
        {
            solved[j] -= j + 1 < Rank ? ratios[j] * solved[j + 1] : 0;
            VectorPasses.Combine(team, solved[j] - parts[j], _basis[j], 1, direction, direction);
        }
    }

    private sealed class Recycled(WarmStart earlier) : Preconditioner
    {
        private bool _hasBegun;

        /// <summary>A search limits λ to a multiple of a guess from this, which so lies well above the earlier λ.</summary>
        internal override double? MeanVariance => 1 / earlier._lambda;

        public override void Apply(double lambda, ReadOnlySpan<double> residual, Span<double> direction)
        {
            if (_hasBegun)
            {
                earlier.Precondition(lambda, residual, direction);
            }
            else
            {
                earlier._residual.CopyTo(direction);
                _hasBegun = true;
            }
        }

        internal override double? Guess(ReadOnlySpan<double> data, double misfit, double limit) => earlier._lambda;
    }
}
