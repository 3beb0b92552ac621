namespace Pnt.Kernels;

/// <summary>The product of two symmetric factors that act along different axes, and so commute.</summary>
internal sealed class ChainedToeplitz(ILinearMap first, ILinearMap second, long size) : ILinearMap
{
    private readonly AlignedBuffer<double> _between = new(size);

    public double Cost => first.Cost + second.Cost;

    public long Bytes => first.Bytes + second.Bytes + _between.Bytes;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        first.Multiply(input, _between.Span);
        second.Multiply(_between.Span, output);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose()
    {
        first.Dispose();
        second.Dispose();
        _between.Dispose();
    }
}
