using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>Taps that are a short sum of outer products, applied as a column pass and a row pass each. A Gaussian has one term.</summary>
internal sealed unsafe class LowRankCorrelator : Correlator
{
    // What is left over, relative to the sum of the taps' sizes: no more than their own rounding.
    private const double Tolerance = 1e-15;
    private const int MaxRank = 48;

    // The column pass's output stays in the first-level cache for the row pass.
    private const int StripRows = 16;
    private const int TypicalColumns = 256;

    private readonly (Correlator Column, Correlator Row)[] _terms;
    private readonly int _tapColumns;

    private LowRankCorrelator((Correlator, Correlator)[] terms, int tapColumns)
    {
        _terms = terms;
        _tapColumns = tapColumns;
    }

    /// <summary>Factors the taps by elimination with complete pivoting, or returns null if their rank is too high to pay.</summary>
    public static LowRankCorrelator? TryCreate(ReadOnlySpan2D<double> taps)
    {
        var (height, width) = (taps.Height, taps.Width);
        double[] rest = new double[height * width];
        taps.CopyTo(rest);
        double allowed = Tolerance * TensorPrimitives.SumOfMagnitudes<double>(rest);
        int limit = Math.Min(MaxRank, height * width / (height + width));
        List<(double[] Column, double[] Row)> factors = [];
        while (TensorPrimitives.SumOfMagnitudes<double>(rest) > allowed)
        {
            if (factors.Count == limit)
            {
                return null;
            }

            var (pivotRow, pivotColumn) = Math.DivRem(TensorPrimitives.IndexOfMaxMagnitude<double>(rest), width);
            double[] row = rest.AsSpan(pivotRow * width, width).ToArray();
            double[] column = new double[height];
            for (int i = 0; i < height; i++)
            {
                Span<double> line = rest.AsSpan(i * width, width);
                column[i] = line[pivotColumn] / row[pivotColumn];
                TensorPrimitives.MultiplyAddEstimate<double>(row, -column[i], line, line);
            }

            factors.Add((column, row));
        }

        return factors.Count == 0 ? null : new([.. factors.Select(Term)], width);
    }

    public override double Cost(int rows, int columns) =>
        _terms.Sum(term => term.Column.Cost(rows, columns + _tapColumns - 1) + term.Row.Cost(rows, columns));

    public override long ScratchLength(int rows, int columns) => (long)StripRows * Tile.SourceStrideFor(columns, _tapColumns);

    public override void Prepare()
    {
        foreach (var (columnPass, rowPass) in _terms)
        {
            columnPass.Prepare();
            rowPass.Prepare();
        }
    }

    public override void Apply(in Tile tile, double* scratch)
    {
        Tile down = tile;
        Tile along = tile;
        down.Target = along.Source = scratch;
        down.TargetStride = along.SourceStride = Tile.SourceStrideFor(tile.Columns, _tapColumns);
        down.Columns = tile.Columns + _tapColumns - 1;
        down.Adds = false;
        along.Ahead = null;
        along.LiveRows = (0, StripRows);
        for (int row = 0; row < tile.Rows; row += StripRows)
        {
            down.Rows = along.Rows = Math.Min(StripRows, tile.Rows - row);
            down.Source = tile.Source + row * tile.SourceStride;
            down.LiveRows = (tile.LiveRows.Start - row, tile.LiveRows.End - row);
            down.Ahead = tile.Ahead is null ? null : tile.Ahead + row * tile.AheadStride;
            along.Target = tile.Target + row * tile.TargetStride;
            along.Adds = tile.Adds;
            foreach (var (columnPass, rowPass) in _terms)
            {
                columnPass.Apply(down, null);
                rowPass.Apply(along, null);
                along.Adds = true;
                down.Ahead = null;
            }
        }
    }

    private static (Correlator, Correlator) Term((double[] Column, double[] Row) factor) => (
        new RunCorrelator(new(factor.Column, factor.Column.Length, 1), isAcross: false),
        RunCorrelator.Cheaper(new(factor.Row, 1, factor.Row.Length), StripRows, TypicalColumns));
}
