namespace Pnt.Solver;

/// <summary>
/// A preconditioner P for the posterior's precision H = (λN)⁻¹ + AᵀM⁻¹A, for which H P is known without any inverse of N. It is the
/// posterior covariance itself for a problem of low rank, nearly that for a large blur whose prior wraps round, and else λN.
/// </summary>
internal sealed class PosteriorMetric : IDisposable
{
    private readonly LinearOperator _model;
    private readonly Covariance _prior;
    private readonly WorkerTeam _team;
    private readonly WrappedPosterior? _wrapped;
    private readonly LowRankPosterior? _lowRank;
    private readonly AlignedBuffer<double> _data;
    private readonly AlignedBuffer<double> _work;
    private Likelihood? _likelihood;
    private double _lambda;
    private bool _isLowRank;

    /// <summary>The noise is the one that a likelihood's weights are copied to.</summary>
    public PosteriorMetric(LinearOperator model, Covariance prior, NoiseModel noise, WorkerTeam team)
    {
        _model = model;
        _prior = prior;
        _team = team;
        _wrapped = WrappedPosterior.Suits(model.Form, prior.Form) ? new(model.Form!, prior.Form!, team) : null;
        _lowRank = _wrapped is null && LowRankPosterior.Suits(model) ? new(model, prior, noise, team) : null;
        _data = new(2L * model.Rows);
        _work = new(model.Columns);
    }

    /// <summary>That of its vectors, which begin with the unknowns.</summary>
    public int Length => _wrapped?.Length ?? _model.Columns;

    /// <summary>A torus has a gap of at most a quarter of each axis, and is rounded up.</summary>
    public static long MostLength(LinearOperator model) => model.Form is { } blur ? WidestPeriod(blur).Volume : model.Columns;

    public static long BytesFor(LinearOperator model, WorkerTeam team) => sizeof(double) * (2L * model.Rows + model.Columns) +
        Math.Max(LowRankPosterior.BytesFor(model), model.Form is { } blur ? WrappedPosterior.BytesFor(WidestPeriod(blur), team) : 0);

    /// <summary>A frame whose rank was once too high is not tried again.</summary>
    public void Prepare(Likelihood likelihood, double lambda, bool isNewFrame, CancellationToken cancellationToken)
    {
        _likelihood = likelihood;
        _lambda = lambda;
        _wrapped?.Prepare(lambda, likelihood.TypicalPrecision);
        _isLowRank = (isNewFrame || _isLowRank) && _lowRank?.TryFactor(lambda, cancellationToken) == true;
    }

    /// <summary>image = P v, and dual = H image.</summary>
    public void Apply(ReadOnlySpan<double> v, Span<double> image, Span<double> dual)
    {
        if (_wrapped is null)
        {
            _prior.Apply(v, image);
            VectorPasses.Scale(_team, _lambda, image, image);
            v.CopyTo(dual);
        }
        else
        {
            _wrapped.Apply(v, image, dual);
        }

        if (_isLowRank)
        {
            _lowRank!.Reduce(v, image);
            return;
        }

        Span<double> seen = _data.Slice(0, _model.Rows), weighted = _data.Slice(_model.Rows, _model.Rows);
        _model.Apply(image[.._model.Columns], seen);
        _likelihood!.Weigh(seen, weighted);
        _model.ApplyTranspose(weighted, _work.Span);
        VectorPasses.Combine(_team, 1, _work.Span, 1, dual[.._model.Columns], dual[.._model.Columns]);
    }

    public void Dispose()
    {
        _wrapped?.Dispose();
        _lowRank?.Dispose();
        _data.Dispose();
        _work.Dispose();
    }

    private static Extent WidestPeriod(BlurForm blur) =>
        PriorForm.PeriodFor(
            blur.Grid, Math.Max(BlurTorus.Gap, blur.Grid.ToArray(3).Where(length => length > 1).DefaultIfEmpty(1).Min() / 4));
}
