namespace Pnt.Solver;

internal sealed class KernelCovariance(int size, ILinearKernel kernel) : Covariance(size)
{
    internal override ILinearKernel Kernel => kernel;

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => kernel.Multiply(input, output);
}
