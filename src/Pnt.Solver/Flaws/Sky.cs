namespace Pnt.Solver;

/// <summary>Finds the flat ground that stars or spectral lines stand on, from the means of blocks of data.</summary>
internal sealed class Sky
{
    private const int BlockValues = 64, MostBlocks = 4096;

    // The ground is flat if this share of the blocks lie within this many of their own deviations of the lowest few.
    private const double FlatShare = 0.2, Deviations = 3, LowestShare = 0.03;

    private readonly Extent _frame;
    private readonly Extent _block;
    private readonly Extent _counts;
    private readonly double[] _means;

    public Sky(Extent frame)
    {
        int rank = Math.Max(new ActiveAxes(frame).Rank, 1);
        double values = Math.Max(rank == 1 ? BlockValues / 8 : BlockValues, (double)frame.Volume / MostBlocks);
        int side = (int)Math.Round(Math.Pow(values, 1.0 / rank));
        _frame = frame;
        _block = new(Math.Min(side, frame.Planes), Math.Min(side, frame.Rows), Math.Min(side, frame.Columns));
        _counts = new(frame.Planes / _block.Planes, frame.Rows / _block.Rows, frame.Columns / _block.Columns);
        _means = new double[_counts.Volume];
    }

    /// <summary>The level of the lowest blocks, and whether many share it. Blocks with NaN are passed over.</summary>
    public (double Level, bool IsFlat) Find(ReadOnlySpan<double> data, Func<double, double> deviationAt)
    {
        int count = 0;
        for (int block = 0; block < _means.Length; block++)
        {
            _means[count] = MeanOf(block, data);
            count += double.IsNaN(_means[count]) ? 0 : 1;
        }

        if (count == 0)
        {
            return (Finite.Range(data).Low, false);
        }

        Span<double> means = _means.AsSpan(0, count);
        means.Sort();
        double low = means[(int)(LowestShare * count)], error = deviationAt(low) / Math.Sqrt(_block.Volume);
        bool isFlat = means[(int)(FlatShare * count)] <= low + Deviations * error;
        return (Math.Min(low, means[0] + 2 * error), isFlat);
    }

    private double MeanOf(int block, ReadOnlySpan<double> data)
    {
        int plane = block / _counts.Columns / _counts.Rows * _block.Planes, row = block / _counts.Columns % _counts.Rows * _block.Rows;
        double sum = 0;
        for (int line = 0; line < _block.Planes * _block.Rows; line++)
        {
            int start = ((plane + line / _block.Rows) * _frame.Rows + row + line % _block.Rows) * _frame.Columns;
            foreach (double value in data.Slice(start + block % _counts.Columns * _block.Columns, _block.Columns))
            {
                sum += value;
            }
        }

        return sum / _block.Volume;
    }
}
