namespace Pnt.Solver;

/// <summary>Ch-PNT: with N = L Lᵀ and x = L x̄, the problem for x̄ has the model A L and the identity for its prior.</summary>
internal sealed class CholeskyTransformed : Method
{
    private readonly TransformedOperator _operator;
    private readonly WhitenedModel _model;
    private readonly Method _inner;
    private readonly double[] _transformed;

    public CholeskyTransformed(WhitenedModel model, Covariance prior, Func<WhitenedModel, Covariance, Method> createInner)
    {
        _operator = new(model.Model, PriorFactor.Of(prior, model.Team), model.Team);
        _model = new(_operator, model.Noise, model.Team);
        _inner = createInner(_model, Covariance.Identity(model.Columns, model.Team));
        _transformed = new double[model.Columns];
    }

    public override Span<double> RightHandSide => _inner.RightHandSide;

    public override double LeastMisfit => _inner.LeastMisfit;

    public override SolveStatus? Start(ReadOnlySpan<double> mean) => _inner.Start(mean);

    public override (SolveStatus? Status, Iteration? Iterate) Advance(int k) => _inner.Advance(k);

    public override void CopySolution(Span<double> x)
    {
        _inner.CopySolution(_transformed);
        _operator.Factor.Multiply(_transformed, x);
    }

    public override void Dispose()
    {
        _inner.Dispose();
        _model.Dispose();
        _operator.Dispose();
    }

    /// <summary>Applies the factors in turn, which for a few dozen steps is far cheaper than forming A L.</summary>
    private sealed class TransformedOperator(LinearOperator model, DenseMatrix factor, WorkerTeam team)
        : LinearOperator(model.Rows, model.Columns)
    {
        private readonly double[] _between = new double[model.Columns];

        public DenseRows Factor { get; } = new(factor, team);

        protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
        {
            Factor.Multiply(input, _between);
            model.Apply(_between, output);
        }

        protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output)
        {
            model.ApplyTranspose(input, _between);
            Factor.MultiplyTranspose(_between, output);
        }

        protected override void Dispose(bool disposing)
        {
            Factor.Dispose();
            factor.Dispose();
            base.Dispose(disposing);
        }
    }
}
