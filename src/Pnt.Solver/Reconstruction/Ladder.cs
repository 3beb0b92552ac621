namespace Pnt.Solver;

/// <summary>
/// Solves a scan on ever finer grids. What the views see poorly settles slowly, and is smooth: a missing wedge, or the outside of the
/// field of view. The coarse grids find it in many cheap passes, and leave only a few to the finest.
/// </summary>
internal sealed unsafe class Ladder : IReconstruction
{
    private const int FewestDetectors = 48;
    private const double FewestPixels = 40;

    // The finest grid takes at least this many passes, and more up to the most while they visit fewer pixels and views than this.
    private const double LeastPasses = 12, MostPasses = 80, CheapWork = 4e8;

    // The coarse grids of a scan with a missing wedge or a cut object take this factor more, and steps that are bolder by the other.
    private const double HardPasses = 3, HardBoldness = 15;

    private readonly Level[] _levels;
    private readonly int[] _passes;
    private readonly double[] _shares;
    private readonly WorkerTeam _team;

    public Ladder(Scan grid, bool isBlock, bool isHard, double tolerance, Communicator ranks, WorkerTeam team)
    {
        _team = team;
        _levels = [.. GridsOf(grid).Select((scan, index) =>
            new Level(Level.PartOf(scan, isBlock, ranks), isHard && index > 0 ? HardBoldness : 1, team))];

        // The error falls about as the square of the passes.
        double least = Math.Clamp(CheapWork / WorkOf(grid), LeastPasses, MostPasses);
        least *= Math.Sqrt(SolverOptions.DefaultTolerance / tolerance);
        _passes = [.. _levels.Select((_, index) => (int)Math.Clamp(least * Effort(grid, isHard, index), 2, SolverOptions.IterationLimit))];
        double total = _levels.Zip(_passes, (level, passes) => passes * WorkOf(level.Layout.Scan)).Sum();
        _shares = Array.ConvertAll(_levels, level => WorkOf(level.Layout.Scan) / total);

        // The coarsest grid is small, so each rank measures the whole of it, with the random numbers of one process.
        using Level? whole = ranks.Count > 1 ? new(Level.PartOf(_levels[^1].Layout.Scan, isBlock, Communicator.Alone), 1, team) : null;
        double excess = (whole ?? _levels[^1]).MeasureExcess();
        Array.ForEach(_levels, level => level.Tune(excess));
    }

    public GridPart Part => _levels[0].Part;

    public DataSteps Data => _levels[0].Data;

    public float* Image => _levels[0].Image.Image;

    /// <summary>Those of the finest grid.</summary>
    public int Passes => _passes[0];

    public static long MostBytes(Scan grid, bool isBlock, Communicator ranks, WorkerTeam team) =>
        GridsOf(grid).Sum(scan => Level.MostBytes(Level.PartOf(scan, isBlock, ranks), team));

    public void SetBounds(int lane, double low, double high)
    {
        foreach (Level level in _levels)
        {
            level.Image.SetBounds(lane, low, high);
        }
    }

    public void Run(IPassListener listener)
    {
        for (int index = 1; index < _levels.Length; index++)
        {
            Transfers.Coarsen(_levels[index - 1], _levels[index], _team);
        }

        double done = 0;
        bool goesOn = true;
        for (int index = _levels.Length - 1; index >= 0; index--)
        {
            Level level = _levels[index];
            level.Clear();
            if (index + 1 < _levels.Length)
            {
                Transfers.Refine(_levels[index + 1], level, _team);
            }

            for (int pass = 0; pass < _passes[index] && goesOn; pass++)
            {
                level.Pass(movesOffsets: index == 0);
                goesOn = listener.Passed(done += _shares[index], index == 0 ? level.Image : null);
            }
        }
    }

    public void Predict() => _levels[0].Predict();

    public void Dispose() => Array.ForEach(_levels, level => level.Dispose());

    /// <summary>A grid's passes over the finest one's. Only from the third grid on do they cost next to nothing.</summary>
    private static double Effort(Scan grid, bool isHard, int index)
    {
        const double MostDoublings = 3, MostWedgeFactor = 6;
        double wedge = Math.Clamp(Math.PI / new Coverage(grid.Degrees).Range, 1, MostWedgeFactor);
        return index switch
        {
            0 => 1,
            1 when isHard => grid.IsCone ? 2 : 2 * HardPasses,
            _ when isHard => Math.Pow(2, Math.Min(index, MostDoublings)) * HardPasses * wedge,
            _ => Math.Pow(2, Math.Min(index - 1, MostDoublings)),
        };
    }

    private static double WorkOf(Scan scan) => Math.PI * scan.Radius * scan.Radius * scan.Views * Math.Max(scan.Slices, 1);

    private static IEnumerable<Scan> GridsOf(Scan scan)
    {
        yield return scan;
        while (scan.Detectors >= FewestDetectors && scan.Radius >= FewestPixels / 2)
        {
            // The coarser grid needs about one view in a half turn for each pixel of its width.
            double needed = Math.Min(scan.Radius, scan.Detectors / 2.0) * new Coverage(scan.Degrees).Range / Math.PI;
            scan = ScanGrid.Halved(scan, Math.Max(1, (int)(scan.Views / Math.Max(needed, FewestPixels))));
            yield return scan;
        }
    }
}
