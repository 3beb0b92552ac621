namespace Pnt.Solver;

/// <summary>The checked wrapper of a planned symmetric map.</summary>
internal sealed class BuiltInCovariance(int size, ILinearMap map) : Covariance(size)
{
    internal override ILinearMap Map => map;

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => map.Multiply(input, output);
}
