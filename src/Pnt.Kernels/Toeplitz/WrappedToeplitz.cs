namespace Pnt.Kernels;

/// <summary>
/// A stationary covariance on a torus a little larger than its grid, so that the grid's opposite edges are a short gap apart. Its cost
/// does not depend on how far the kernel reaches, and its square root is a filter too.
/// </summary>
internal sealed class WrappedToeplitz : ILinearMap
{
    private readonly Extent _grid;
    private readonly Torus _torus;
    private readonly AlignedBuffer<double> _spectrum;

    /// <summary>The grid and the period are in the places of <see cref="ActiveAxes"/>.</summary>
    public WrappedToeplitz(LatticeSpectrum spectrum, Extent grid, Extent period, WorkerTeam team)
    {
        _grid = grid;
        _torus = new(period, grid, team);
        _spectrum = new(_torus.SymbolLength);
        spectrum.Fill(_torus, _spectrum);
        Cost = Torus.CostOf(period, grid);
    }

    public double Cost { get; }

    public long Bytes => _torus.Bytes + _spectrum.Bytes;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _grid.Volume, output, _grid.Volume);
        _torus.Filter(_spectrum.Span, input, _grid, output, _grid);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose()
    {
        _torus.Dispose();
        _spectrum.Dispose();
    }
}
