namespace Pnt.Solver;

/// <summary>
/// Turns a Gaussian prior's error bars, which are alike everywhere, into those of a prior that keeps edges. The scene is taken as Gaussian
/// with a variance that changes from place to place, in proportion to the squared gradient of the solution nearby.
/// </summary>
internal sealed class DetailMap(Scene scene) : IDisposable
{
    // Fitted so that 95% intervals cover about 95% of the pixels of blurred photographs, and of their steepest tenth.
    private const double CalmShare = 0.01, DetailShare = 0.8;
    private const int Spreads = 2;

    private readonly Differences _differences = scene.CreateDifferences();
    private readonly AlignedBuffer<double> _scales = new(scene.Model.Columns);
    private readonly AlignedBuffer<double> _work = new(scene.Model.Columns);

    public static long BytesFor(LinearOperator model) => 2L * sizeof(double) * model.Columns;

    public void Find(ReadOnlySpan<double> x)
    {
        // The variance grows as the root of the prior's, as it does for a spectrum that falls as a photograph's under most blurs.
        double mean = _differences.CopySquares(x, Spreads, _scales.Span, _work.Span);
        FitPasses.Power(scene.Team, mean > 0 ? CalmShare : 1, mean > 0 ? DetailShare / mean : 0, quarters: 1, _scales.Span);
    }

    public void Scale(Span<double> deviation) => VectorPasses.Multiply(scene.Team, _scales.Span, deviation, deviation);

    public void Dispose()
    {
        _scales.Dispose();
        _work.Dispose();
    }
}
