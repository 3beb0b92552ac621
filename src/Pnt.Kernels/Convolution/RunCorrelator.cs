using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>
/// Direct correlation in register blocks. The non-zero taps are grouped into runs that share their loads, so the same plan is a
/// tap list for a thin motion blur and a dense kernel for a full one.
/// </summary>
internal sealed unsafe class RunCorrelator : Correlator
{
    // Setting up and storing a block, per register, which is done once for each length of run.
    private const double BlockCycles = 3;

    private readonly ReadOnlyMemory2D<double> _taps;
    private readonly int[] _countByLength = new int[TapRun.MaxLength];
    private readonly bool _isAcross;
    private readonly double _cyclesPerRegister;
    private TapRun[]? _runs;

    /// <param name="taps">The plane of taps.</param>
    /// <param name="isAcross">
    /// Whether a block is a stretch of one row, with the taps of a run a whole register apart. Otherwise it is one register of
    /// each of several rows, with the taps of a run in one column.
    /// </param>
    public RunCorrelator(ReadOnlyMemory2D<double> taps, bool isAcross)
    {
        _isAcross = isAcross;
        _taps = taps;
        _cyclesPerRegister = FindRuns(null);
        _cyclesPerRegister += BlockCycles * Math.Max(1, _countByLength.Count(count => count > 0));
    }

    /// <summary>The cheaper of the two directions for a tile of this size.</summary>
    public static RunCorrelator Cheaper(ReadOnlyMemory2D<double> taps, int rows, int columns)
    {
        RunCorrelator down = new(taps, isAcross: false);
        RunCorrelator across = new(taps, isAcross: true);
        return across.Cost(rows, columns) < down.Cost(rows, columns) ? across : down;
    }

    /// <summary>What <see cref="Cost"/> would be for taps with no zeros.</summary>
    public static double DenseCost(int tapRows, int tapColumns, bool isAcross, int rows, int columns)
    {
        var (lines, length) = isAcross
            ? (tapRows * Math.Min(Simd.Lanes, tapColumns), Simd.DivideUp(tapColumns, Simd.Lanes))
            : (tapColumns, tapRows);
        var (whole, rest) = Math.DivRem(length, TapRun.MaxLength);
        double cycles = whole * RunCycles(TapRun.MaxLength, false) + (rest > 0 ? RunCycles(rest, false) : 0);
        return (2 * BlockCycles + lines * cycles) * Registers(isAcross, rows, columns);
    }

    public override double Cost(int rows, int columns) => _cyclesPerRegister * Registers(_isAcross, rows, columns);

    public override void Prepare()
    {
        if (_runs is null)
        {
            FindRuns(_runs = new TapRun[_countByLength.Sum()]);
        }
    }

    public override void Apply(in Tile tile, double* scratch)
    {
        fixed (TapRun* runs = _runs)
        fixed (int* counts = _countByLength)
        {
            if (Simd.IsWide)
            {
                RunKernel.Sweep<Lanes512>(tile, runs, counts, _isAcross);
            }
            else
            {
                RunKernel.Sweep<LanesNative>(tile, runs, counts, _isAcross);
            }
        }
    }

    /// <summary>Counts the runs of each length and returns their cycles; or, once they are counted, stores them by length.</summary>
    private double FindRuns(TapRun[]? runs)
    {
        ReadOnlySpan2D<double> taps = _taps.Span;
        var (rowStep, columnStep) = _isAcross ? (0, Simd.Lanes) : (1, 0);
        var (firstRows, firstColumns) = _isAcross ? (taps.Height, Math.Min(Simd.Lanes, taps.Width)) : (1, taps.Width);
        Span<int> next = [0, _countByLength[0], _countByLength[0] + _countByLength[1], _countByLength.Sum() - _countByLength[3]];
        double cycles = 0;
        for (int line = 0; line < firstRows * firstColumns; line++)
        {
            for (int row = line / firstColumns, column = line % firstColumns; row < taps.Height && column < taps.Width;)
            {
                TapRun run = new(row, column, 0, 0, 0, 0);
                int length = 0;
                for (; length < TapRun.MaxLength && row < taps.Height && column < taps.Width && taps[row, column] != 0; length++)
                {
                    run = new(run.Row, run.Column, run.Tap1, run.Tap2, run.Tap3, taps[row, column]);
                    (row, column) = (row + rowStep, column + columnStep);
                }

                if (length == 0)
                {
                    (row, column) = (row + rowStep, column + columnStep);
                }
                else if (runs is null)
                {
                    _countByLength[length - 1]++;
                    cycles += RunCycles(length, isAligned: run.Column % Simd.Lanes == 0);
                }
                else
                {
                    runs[next[length - 1]++] = run;
                }
            }
        }

        return cycles;
    }

    /// <summary>The registers of output in whole blocks. A short block has too few sums to keep the core quite busy.</summary>
    private static double Registers(bool isAcross, int rows, int columns)
    {
        const double ShortBlockPenalty = 0.15 * RunKernel.ShortBlock;
        int registers = Simd.DivideUp(columns, Simd.Lanes);
        int blocks = Simd.DivideUp(isAcross ? registers : rows, RunKernel.ShortBlock);
        return (isAcross ? rows : registers) * (blocks * RunKernel.ShortBlock + blocks % 2 * ShortBlockPenalty);
    }

    /// <summary>A core does two multiply-adds a cycle, and two loads unless they straddle cache lines.</summary>
    private static double RunCycles(int length, bool isAligned) => Math.Max(0.5 * length, isAligned ? 0.7 : 1.3);
}
