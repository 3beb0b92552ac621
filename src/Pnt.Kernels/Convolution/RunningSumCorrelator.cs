using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>
/// Taps that are constant over long stretches of each column, as in a disc or a box. Against the running sum down the input,
/// a stretch of any length is two taps.
/// </summary>
internal sealed unsafe class RunningSumCorrelator : Correlator
{
    private const double SumCyclesPerRegister = 2.5;

    // The sums start afresh for each strip, which keeps them, and so their rounding, small.
    private const int StripRows = 64;

    private readonly RunCorrelator _steps;
    private readonly int _tapRows;
    private readonly int _tapColumns;

    private RunningSumCorrelator(ReadOnlyMemory2D<double> steps)
    {
        _steps = new(steps, isAcross: false);
        (_tapRows, _tapColumns) = (steps.Height - 1, steps.Width);
    }

    /// <summary>Returns null unless most taps equal the one above.</summary>
    public static RunningSumCorrelator? TryCreate(ReadOnlySpan2D<double> taps)
    {
        double Step(ReadOnlySpan2D<double> plane, int row, int column) =>
            (row > 0 ? plane[row - 1, column] : 0) - (row < plane.Height ? plane[row, column] : 0);

        double[] steps = new double[(taps.Height + 1) * taps.Width];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = Step(taps, i / taps.Width, i % taps.Width);
        }

        return 2 * steps.AsSpan().Count(0.0) > steps.Length ? new(new(steps, taps.Height + 1, taps.Width)) : null;
    }

    public override double Cost(int rows, int columns) =>
        _steps.Cost(rows, columns)
        + SumCyclesPerRegister * (rows + Simd.DivideUp(rows, StripRows) * _tapRows) * (columns + _tapColumns) / Simd.Lanes;

    public override long ScratchLength(int rows, int columns) =>
        (long)Tile.SourceRowsFor(Math.Min(rows, StripRows), _tapRows + 1) * Tile.SourceStrideFor(columns, _tapColumns);

    public override void Prepare() => _steps.Prepare();

    public override void Apply(in Tile tile, double* scratch)
    {
        Tile strip = tile;
        strip.Source = scratch;
        strip.SourceStride = Tile.SourceStrideFor(tile.Columns, _tapColumns);
        for (int row = 0; row < tile.Rows; row += StripRows)
        {
            strip.Rows = Math.Min(StripRows, tile.Rows - row);
            strip.LiveRows = (0, strip.Rows + _tapRows);
            strip.Target = tile.Target + row * tile.TargetStride;
            strip.Ahead = tile.Ahead is null ? null : tile.Ahead + row * tile.AheadStride;
            if (Simd.IsWide)
            {
                SumDown<Lanes512>(tile.Source + row * tile.SourceStride, tile.SourceStride, strip);
            }
            else
            {
                SumDown<LanesNative>(tile.Source + row * tile.SourceStride, tile.SourceStride, strip);
            }

            _steps.Apply(strip, null);
        }
    }

    /// <summary>Row r of the strip's source becomes the sum of the input's rows above r.</summary>
    private void SumDown<T>(double* input, nint stride, in Tile strip)
        where T : unmanaged, ILanes<T>
    {
        nint width = Simd.RoundUp(strip.Columns + _tapColumns - 1, Simd.Line);
        double* above = strip.Source;
        RowCopy.Clear<T>(above, width);
        for (int row = 1; row < strip.Rows + _tapRows; row++, input += stride, above += strip.SourceStride)
        {
            double* below = above + strip.SourceStride;
            for (nint i = 0; i < width; i += T.Count)
            {
                T.Store(below + i, T.Load(above + i) + T.Load(input + i));
            }
        }
    }
}
