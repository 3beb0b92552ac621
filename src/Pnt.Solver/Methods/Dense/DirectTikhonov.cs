namespace Pnt.Solver;

/// <summary>
/// The Tikhonov solution by a factorization for each λ: (I + λG) r = b̃ and x = λ N Ãᵀr, with G = Ã N Ãᵀ. It shares nothing with
/// gen-GKB, and so can judge it; it needs no inverse of N either.
/// </summary>
internal abstract class DirectTikhonov : Method
{
    // Beyond this λ × trace(G), the rounding of G outweighs the identity.
    private const double LargestScaledLambda = 1e14;

    private readonly Covariance _prior;
    private readonly MatrixProduct _product;
    private readonly DenseMatrix _gram;
    private readonly DenseMatrix _factor;
    private readonly double[] _data, _residual, _image, _pulled, _direction;
    private double _lambda, _misfit;

    protected DirectTikhonov(WhitenedModel model, Covariance prior, Settings settings)
    {
        (Model, _prior, Settings) = (model, prior, settings);
        int m = model.Rows;
        _product = new(m, model.Team);
        _gram = new DenseMatrix(m, m).Cleared();
        using (DenseMatrix whitened = model.ToMatrix(), cross = new(m, model.Columns))
        {
            for (int row = 0; row < m; row++)
            {
                prior.Apply(whitened[row], cross[row]);
            }

            _product.Add(1, cross.View, whitened.View, _gram.View, isLowerOnly: true);
        }

        Trace = Enumerable.Range(0, m).Sum(i => _gram[i][i]);
        _factor = new DenseMatrix(m, m).Cleared();
        (_data, _residual, _image) = (new double[m], new double[m], new double[m]);
        (_pulled, _direction) = (new double[model.Columns], new double[model.Columns]);
    }

    public override Span<double> RightHandSide => _data;

    public override double LeastMisfit => _misfit;

    protected WhitenedModel Model { get; }

    protected Settings Settings { get; }

    protected double Trace { get; }

    protected double LargestLambda => LargestScaledLambda / Trace;

    public override SolveStatus? Start(ReadOnlySpan<double> mean) => Trace > 0 && TrySolve(0) ? null : SolveStatus.NoiseTooSmall;

    public override void CopySolution(Span<double> x) => VectorPasses.Scale(Model.Team, _lambda, _direction, x);

    public override void Dispose()
    {
        _product.Dispose();
        _gram.Dispose();
        _factor.Dispose();
    }

    protected Iteration Describe(int k) => Settings.Describe(k, _lambda, 0, 1, _misfit);

    /// <summary>Moves to the solution for a λ, unless the factorization fails.</summary>
    protected bool TrySolve(double lambda)
    {
        _factor.SetLowerSum(Model.Team, lambda, _gram, null);
        if (!Cholesky.TryFactor(_factor.View, _product))
        {
            return false;
        }

        _data.CopyTo(_residual, 0);
        Cholesky.Solve(_factor, _residual);
        Model.ApplyTranspose(_residual, _pulled);
        _prior.Apply(_pulled, _direction);
        (_lambda, _misfit) = (lambda, Model.NormSquared(_residual));
        return true;
    }

    /// <summary>−½ d‖r‖²/dλ = rᵀ(I + λG)⁻¹G r, at the latest solution.</summary>
    protected double Slope()
    {
        Model.Apply(_direction, _image);
        Cholesky.Solve(_factor, _image);
        return SmallVector.Dot(_residual, _image);
    }
}
