namespace Pnt.Native;

internal sealed unsafe class CallbackOperator(int rows, int columns, nint apply, nint applyTranspose, void* context)
    : LinearOperator(rows, columns)
{
    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => Call(apply, input, output);

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => Call(applyTranspose, input, output);

    private void Call(nint product, ReadOnlySpan<double> input, Span<double> output)
    {
        fixed (double* x = input, y = output)
        {
            if (((delegate* unmanaged[Cdecl]<void*, double*, double*, int>)product)(context, x, y) is not 0 and int code)
            {
                throw new CallbackException("operator's callback", code);
            }
        }
    }
}
