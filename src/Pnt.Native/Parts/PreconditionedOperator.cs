namespace Pnt.Native;

/// <summary>A model, with a preconditioner that calls back.</summary>
internal sealed unsafe class PreconditionedOperator : LinearOperator
{
    private readonly LinearOperator _model;
    private readonly nint _precondition;
    private readonly void* _context;

    public PreconditionedOperator(LinearOperator model, nint precondition, void* context)
        : base(model)
    {
        _model = model;
        _precondition = precondition;
        _context = context;
    }

    public override Preconditioner CreatePreconditioner(Covariance prior, NoiseModel noise) => new Callback(_precondition, _context);

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => _model.Apply(input, output);

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => _model.ApplyTranspose(input, output);

    private sealed class Callback(nint precondition, void* context) : Preconditioner
    {
        public override void Apply(double lambda, ReadOnlySpan<double> residual, Span<double> direction)
        {
            fixed (double* input = residual, output = direction)
            {
                var call = (delegate* unmanaged[Cdecl]<void*, double, double*, double*, int>)precondition;
                if (call(context, lambda, input, output) is not 0 and int code)
                {
                    throw new CallbackException("preconditioner", code);
                }
            }
        }
    }
}
