namespace Pnt.Solver;

/// <summary>A nonlinear model as an operator: its Jacobian at the latest point, which is at first its start.</summary>
internal sealed class Linearization(NonlinearModel model) : LinearOperator(model.Rows, model.Columns)
{
    private LinearOperator? _jacobian;

    internal override Linearization Nonlinear => this;

    public NonlinearModel Model => model;

    public bool OwnsModel { get; init; }

    internal override bool IsOnePass => _jacobian?.IsOnePass ?? false;

    private LinearOperator Jacobian
    {
        get
        {
            if (_jacobian is null)
            {
                model.Evaluate(model.Start, new double[Rows]);
                MoveTo(model.Start);
            }

            return _jacobian!;
        }
    }

    /// <summary>The point must be the latest that was evaluated.</summary>
    public void MoveTo(ReadOnlySpan<double> x)
    {
        Forget();
        _jacobian = model.Linearize(x);
    }

    /// <summary>For a Jacobian that the model is about to replace.</summary>
    public void Forget() => _jacobian = null;

    public override Preconditioner? CreatePreconditioner(Covariance prior, NoiseModel noise) => Jacobian.CreatePreconditioner(prior, noise);

    internal override void ApplyBoth(
        ReadOnlySpan<double> w, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> s, Span<double> g) =>
        Jacobian.ApplyBoth(w, a, x, b, y, s, g);

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => Jacobian.Apply(input, output);

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => Jacobian.ApplyTranspose(input, output);

    protected override void Dispose(bool disposing)
    {
        (OwnsModel ? model as IDisposable : null)?.Dispose();
        base.Dispose(disposing);
    }
}
