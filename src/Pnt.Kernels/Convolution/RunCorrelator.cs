using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>
/// Direct correlation in register blocks. The non-zero taps are grouped into runs that share their loads, so the same plan is a
/// tap list for a thin motion blur and a dense kernel for a full one.
/// </summary>
internal sealed unsafe class RunCorrelator : Correlator
{
    // Setting up and storing a block, per register, which is done once for each length of run.
    private const double BlockCycles = 2;

    private readonly TapRun[] _runs;
    private readonly int[] _countByLength = new int[TapRun.MaxLength];
    private readonly bool _isAcross;
    private readonly double _cyclesPerRegister;

    /// <param name="taps">The plane of taps.</param>
    /// <param name="isAcross">
    /// Whether a block is a stretch of one row, with the taps of a run a whole register apart. Otherwise it is one register of
    /// each of several rows, with the taps of a run in one column.
    /// </param>
    public RunCorrelator(ReadOnlySpan2D<double> taps, bool isAcross)
    {
        _isAcross = isAcross;
        List<TapRun>[] byLength = [[], [], [], []];
        var (rowStep, columnStep) = isAcross ? (0, Simd.Lanes) : (1, 0);
        bool[] isTaken = new bool[taps.Length];
        Span<double> run = stackalloc double[TapRun.MaxLength];
        for (int row = 0; row < taps.Height; row++)
        {
            for (int column = 0; column < taps.Width; column++)
            {
                run.Clear();
                int length = 0;
                for (int r = row, c = column; length < run.Length && r < taps.Height && c < taps.Width; r += rowStep, c += columnStep)
                {
                    if (taps[r, c] == 0 || isTaken[r * taps.Width + c])
                    {
                        break;
                    }

                    isTaken[r * taps.Width + c] = true;
                    run[1..].CopyTo(run);
                    run[^1] = taps[r, c];
                    length++;
                }

                if (length > 0)
                {
                    byLength[length - 1].Add(new(row, column, run[0], run[1], run[2], run[3]));
                    _countByLength[length - 1]++;
                    _cyclesPerRegister += RunCycles(length, isAligned: column % Simd.Lanes == 0);
                }
            }
        }

        _cyclesPerRegister += BlockCycles * Math.Max(1, _countByLength.Count(count => count > 0));
        _runs = [.. byLength[0], .. byLength[1], .. byLength[2], .. byLength[3]];
    }

    /// <summary>The cheaper of the two directions for a tile of this size.</summary>
    public static RunCorrelator Cheaper(ReadOnlySpan2D<double> taps, int rows, int columns)
    {
        RunCorrelator down = new(taps, isAcross: false);
        RunCorrelator across = new(taps, isAcross: true);
        return across.Cost(rows, columns) < down.Cost(rows, columns) ? across : down;
    }

    public override double Cost(int rows, int columns)
    {
        int registers = Simd.DivideUp(columns, Simd.Lanes);
        return _cyclesPerRegister * (_isAcross
            ? (double)rows * Simd.RoundUp(registers, RunKernel.ShortBlock)
            : (double)Simd.RoundUp(rows, RunKernel.ShortBlock) * registers);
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

    /// <summary>A core does two multiply-adds a cycle, and two loads unless they straddle cache lines.</summary>
    private static double RunCycles(int length, bool isAligned) => Math.Max(0.5 * length, isAligned ? 0.6 : 1.1);
}
