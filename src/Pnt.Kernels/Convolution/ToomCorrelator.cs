using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using static Pnt.Kernels.ToomCook;

namespace Pnt.Kernels;

/// <summary>
/// Large dense taps by nested Toom–Cook splitting. Rows are taken four at a time and mixed into seven correlations, each with a
/// quarter of the rows of both taps and output, so each level leaves 7/16 of the work. Mixing whole rows needs no shuffles.
/// </summary>
internal sealed unsafe class ToomCorrelator(ReadOnlyMemory2D<double> taps, int levels, bool isAcross) : Correlator
{
    /// <summary>Each level costs about one digit of the product.</summary>
    public const int MaxLevels = 3;

    private const double MixCyclesPerRegister = 14;
    private const double CallCycles = 100;

    private Correlator[] _parts = [];

    private int PartTapRows => Simd.DivideUp(taps.Height, Ways);

    /// <summary>Whether the parts touch only the rows they must. Blocks that run down the rows go further.</summary>
    private bool IsRowExact => isAcross || levels > 1;

    public override double Cost(int rows, int columns) => Cost(levels, rows, columns, taps.Height);

    public override long ScratchLength(int rows, int columns)
    {
        int quarter = Simd.DivideUp(rows, Ways);
        long own = Tile.SourceStrideFor(columns, taps.Width) + Products * (InputLength(quarter, columns) + OutputLength(quarter, columns));
        return own + _parts[0].ScratchLength(quarter, columns);
    }

    public override void Prepare()
    {
        if (_parts.Length == 0)
        {
            _parts = [.. Enumerable.Range(0, Products).Select(Part)];
            Array.ForEach(_parts, part => part.Prepare());
        }
    }

    public override void Apply(in Tile tile, double* scratch)
    {
        if (Simd.IsWide)
        {
            Apply<Lanes512>(tile, scratch);
        }
        else
        {
            Apply<LanesNative>(tile, scratch);
        }
    }

    private void Apply<T>(in Tile tile, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        Tile part = tile;
        part.Rows = Simd.DivideUp(tile.Rows, Ways);
        part.SourceStride = Tile.SourceStrideFor(tile.Columns, taps.Width);
        part.TargetStride = Tile.SourceStrideFor(tile.Columns, 1);
        part.Adds = false;
        part.Ahead = null;
        var (inputLength, outputLength) = (InputLength(part.Rows, tile.Columns), OutputLength(part.Rows, tile.Columns));
        double* zeros = scratch, inputs = zeros + part.SourceStride, outputs = inputs + Products * inputLength;

        // Rows past those that the tile needs hold anything, and mixing would carry that into good ones.
        var (first, end) = (Math.Max(tile.LiveRows.Start, 0), Math.Min(tile.LiveRows.End, tile.Rows + taps.Height - 1));
        part.LiveRows = (Math.Max(0, first - Products + Ways) / Ways, Simd.DivideUp(end, Ways));
        RowCopy.Clear<T>(zeros, part.SourceStride);
        double** rows = stackalloc double*[Products];
        var (firstSplit, endSplit) = IsRowExact ? part.LiveRows : (0, int.MaxValue);
        for (int row = firstSplit; row < Math.Min(endSplit, part.Rows + PartTapRows - 1); row++)
        {
            for (int i = 0, source = Ways * row; i < Products; i++, source++)
            {
                rows[i] = source >= first && source < end ? tile.Source + source * tile.SourceStride : zeros;
            }

            Split<T>(rows, inputs + row * part.SourceStride, inputLength, tile.Columns + taps.Width - 1);
        }

        for (int t = 0; t < Products; t++)
        {
            part.Source = inputs + t * inputLength;
            part.Target = outputs + t * outputLength;
            _parts[t].Apply(part, outputs + Products * outputLength);
        }

        for (int row = 0; row < part.Rows; row++)
        {
            double* target = tile.Target + Ways * row * tile.TargetStride;
            Join<T>(
                outputs + row * part.TargetStride,
                outputLength,
                target,
                tile.TargetStride,
                tile.Rows - Ways * row,
                tile.Columns,
                tile.Adds);
        }
    }

    private int PaddedRows(int rows) => IsRowExact ? rows : Tile.SourceRowsFor(rows, 1);

    // The spare line staggers the seven parts in the cache.
    private nint OutputLength(int rows, int columns) => (nint)PaddedRows(rows) * Tile.SourceStrideFor(columns, 1) + Simd.Line;

    private nint InputLength(int rows, int columns) =>
        (nint)(PaddedRows(rows) + PartTapRows - 1) * Tile.SourceStrideFor(columns, taps.Width) + Simd.Line;

    private double Cost(int level, int rows, int columns, int tapRows)
    {
        if (level == 0)
        {
            return CallCycles + RunCorrelator.DenseCost(tapRows, taps.Width, isAcross, rows, columns);
        }

        var (quarter, tapQuarter) = (Simd.DivideUp(rows, Ways), Simd.DivideUp(tapRows, Ways));
        double mixed = quarter * (double)columns + (quarter + tapQuarter - 1.0) * (columns + taps.Width - 1);
        return CallCycles + MixCyclesPerRegister * mixed / Simd.Lanes + Products * Cost(level - 1, quarter, columns, tapQuarter);
    }

    private Correlator Part(int product)
    {
        double[] mixed = new double[PartTapRows * taps.Width];
        for (int row = 0; row < taps.Height; row++)
        {
            Span<double> target = mixed.AsSpan(row / Ways * taps.Width, taps.Width);
            TensorPrimitives.MultiplyAddEstimate(taps.Span.GetRowSpan(row), TapWeight(product, row % Ways), target, target);
        }

        ReadOnlyMemory2D<double> part = new(mixed, PartTapRows, taps.Width);
        return levels > 1 ? new ToomCorrelator(part, levels - 1, isAcross) : new RunCorrelator(part, isAcross);
    }
}
