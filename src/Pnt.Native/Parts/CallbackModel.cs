namespace Pnt.Native;

internal sealed unsafe class CallbackModel(int rows, ReadOnlySpan<double> start, nint forward, nint jacobian, void* context)
    : NonlinearModel(rows, start)
{
    protected override void EvaluateCore(ReadOnlySpan<double> x, Span<double> output)
    {
        fixed (double* input = x, values = output)
        {
            if (((delegate* unmanaged[Cdecl]<void*, double*, double*, int>)forward)(context, input, values) is not 0 and int code)
            {
                throw new CallbackException("model's callback", code);
            }
        }
    }

    protected override LinearOperator LinearizeCore(ReadOnlySpan<double> x)
    {
        nint made = 0;
        fixed (double* input = x)
        {
            return ((delegate* unmanaged[Cdecl]<void*, double*, nint*, int>)jacobian)(context, input, &made) is not 0 and int code
                ? throw new CallbackException("Jacobian's callback", code)
                : Handles.Get<LinearOperator>(made, "jacobian");
        }
    }
}
