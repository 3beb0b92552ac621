namespace Pnt.Solver;

/// <summary>
/// The noise of blurred data at each of their levels, from the highest differences of neighbours, which hold little signal. It needs no
/// model, and a few wild data do not move it.
/// </summary>
internal sealed class LocalNoise(Extent frame)
{
    /// <summary>About what one holds.</summary>
    public const long Bytes = 2 * sizeof(double) * (MostSamples + Levels * Squares);

    private const int MostSamples = 24_000, FewestInBin = 24;

    // Levels are binned by half octaves above the least, and squares by octaves.
    private const int Levels = 40, Squares = 96;

    // Squares above this many variances are left out. Gaussian noise then keeps this share of its variance.
    private const double Cut = 12, KeptShare = 0.97;

    private readonly double[] _sampleLevels = new double[MostSamples];
    private readonly double[] _sampleSquares = new double[MostSamples];
    private readonly (int Count, double Sum)[] _cells = new (int, double)[Levels * Squares];
    private readonly (int Count, double Level, double Variance)[] _bins = new (int, double, double)[Levels];
    private double _least;
    private double _range;

    /// <summary>The bins that have enough samples, from the lowest level up.</summary>
    public IEnumerable<(int Count, double Level, double Variance)> Bins =>
        Enumerable.Reverse(_bins).Where(bin => bin is { Count: >= FewestInBin, Variance: > 0 });

    /// <summary>The least deviation of any level.</summary>
    public double LeastDeviation { get; private set; }

    /// <summary>NaN data are passed over.</summary>
    public void Measure(ReadOnlySpan<double> data)
    {
        int count = Sample(data);
        double most = double.MinValue, topSquare = 0;
        _least = double.MaxValue;
        for (int i = 0; i < count; i++)
        {
            _least = Math.Min(_least, _sampleLevels[i]);
            most = Math.Max(most, _sampleLevels[i]);
            topSquare = Math.Max(topSquare, _sampleSquares[i]);
        }

        _range = most - _least;
        Array.Clear(_cells);
        Array.Clear(_bins);
        for (int i = 0; i < count; i++)
        {
            int bin = BinOf(_sampleLevels[i]);
            _bins[bin].Count++;
            _bins[bin].Level += _sampleLevels[i];
            ref var cell = ref _cells[bin * Squares + LogBins.Below(topSquare, _sampleSquares[i], octaveBits: 0, Squares)];
            cell.Count++;
            cell.Sum += _sampleSquares[i];
        }

        MergeSparseBins();
        LeastDeviation = count > 0 ? double.MaxValue : 0;
        for (int bin = 0; bin < Levels; bin++)
        {
            if (_bins[bin].Count > 0)
            {
                _bins[bin].Level /= _bins[bin].Count;
                _bins[bin].Variance = TrimmedMean(_cells.AsSpan(bin * Squares, Squares), _bins[bin].Count);
                LeastDeviation = Math.Min(LeastDeviation, Math.Sqrt(_bins[bin].Variance));
            }
        }
    }

    /// <summary>That of the nearest bin at or above a level, or else of the highest.</summary>
    public double DeviationAt(double level)
    {
        int bin = BinOf(Math.Max(level, _least));
        while (bin > 0 && _bins[bin].Count == 0)
        {
            bin--;
        }

        while (bin < Levels - 1 && _bins[bin].Count == 0)
        {
            bin++;
        }

        return Math.Sqrt(_bins[bin].Variance);
    }

    /// <summary>From the smaller three quarters, and then from all that are not far above those.</summary>
    private static double TrimmedMean(ReadOnlySpan<(int Count, double Sum)> cells, int total)
    {
        double sum = 0;
        int count = 0;
        for (int i = cells.Length - 1; i >= 0; i--)
        {
            if (4 * count > 3 * total && sum > 0 && cells[i].Sum > Cut * cells[i].Count * sum / count)
            {
                break;
            }

            count += cells[i].Count;
            sum += cells[i].Sum;
        }

        return sum / count / KeptShare;
    }

    private int BinOf(double level) => LogBins.Below(_range, level - _least, octaveBits: 1, Levels);

    /// <summary>Each goes into the next higher one. The highest may stay sparse, and is then dropped unless it is alone.</summary>
    private void MergeSparseBins()
    {
        bool hasFull = false;
        for (int bin = Levels - 1; bin > 0; bin--)
        {
            hasFull |= _bins[bin].Count >= FewestInBin;
            if (_bins[bin].Count is > 0 and < FewestInBin)
            {
                _bins[bin - 1].Count += _bins[bin].Count;
                _bins[bin - 1].Level += _bins[bin].Level;
                _bins[bin] = default;
                for (int i = bin * Squares; i < (bin + 1) * Squares; i++)
                {
                    _cells[i - Squares].Count += _cells[i].Count;
                    _cells[i - Squares].Sum += _cells[i].Sum;
                }
            }
        }

        _bins[0] = hasFull && _bins[0].Count < FewestInBin ? default : _bins[0];
    }

    /// <summary>A picture has the second difference along both axes, and a line the fourth.</summary>
    private int Sample(ReadOnlySpan<double> data)
    {
        bool isPicture = frame is { Rows: > 2, Columns: > 2 };
        int width = frame.Columns, reach = isPicture ? width + 1 : 2, count = 0;
        int stride = Simd.DivideUp(data.Length, MostSamples);
        while (stride > 1 && !IsCoprime(stride, width))
        {
            stride++;
        }

        for (int i = reach; i < data.Length - reach; i += stride)
        {
            double level, square;
            if (!isPicture)
            {
                double outer = data[i - 2] + data[i + 2], inner = data[i - 1] + data[i + 1];
                level = (outer + inner + data[i]) / 5;
                square = Math.Pow(outer - 4 * inner + 6 * data[i], 2) / 70;
            }
            else if ((i + 1) % width > 1 && (i / width + 1) % frame.Rows > 1)
            {
                double corners = data[i - width - 1] + data[i - width + 1] + data[i + width - 1] + data[i + width + 1];
                double sides = data[i - width] + data[i - 1] + data[i + 1] + data[i + width];
                double difference = corners - 2 * sides + 4 * data[i];
                level = (corners + sides + data[i]) / 9;
                square = difference * difference / 36;
            }
            else
            {
                continue;
            }

            _sampleLevels[count] = level;
            _sampleSquares[count] = square;
            count += double.IsFinite(square) ? 1 : 0;
        }

        return count;
    }

    private static bool IsCoprime(int a, int b) => b == 0 ? a == 1 : IsCoprime(b, a % b);
}
