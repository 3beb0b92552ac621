namespace Pnt.Solver;

internal sealed class KernelOperator(int rows, int columns, ILinearKernel kernel) : LinearOperator(rows, columns)
{
    internal override ILinearKernel Kernel => kernel;

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => kernel.Multiply(input, output);

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => kernel.MultiplyTranspose(input, output);
}
