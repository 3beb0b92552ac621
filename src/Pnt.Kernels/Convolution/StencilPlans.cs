using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>The ways to apply a stencil, and the choice among them and among tile sizes by estimated cost.</summary>
internal sealed class StencilPlans
{
    // A source tile shares the second-level cache with the target and the scratch memory.
    private const int MaxSourceLength = 48 * 1024;

    // Plans cannot depend on the team, or its size would change the rounding. This many tiles keep a typical one busy.
    private const int WantedTiles = 16;
    private const double MinTileCycles = 15_000;
    private const double TileCycles = 400;
    private const double CopyCyclesPerValue = 0.25;
    private const double CopyCyclesPerRow = 25;

    private static readonly int[] TileRows = [16, 32, 64, 128, 256];
    private static readonly int[] TileColumns = [64, 128, 256, 512, 1024, 8192];

    private readonly Correlator[][] _byPlane;

    public StencilPlans(Stencil stencil)
    {
        Stencil = stencil;
        _byPlane = new Correlator[stencil.Shape.Planes][];
        for (int plane = 0; plane < _byPlane.Length; plane++)
        {
            _byPlane[plane] = Candidates(stencil.Plane(plane));
        }
    }

    public Stencil Stencil { get; }

    /// <summary>A margin is run beside other boxes, so it need not be cut up to keep a team busy.</summary>
    public TilePlan Choose(Extent output, bool isMargin = false)
    {
        TilePlan? best = null;
        double bestScore = double.PositiveInfinity;
        foreach (int rows in TileRows.Select(limit => Split(output.Rows, limit, 2 * Tile.RowPadding)).Distinct())
        {
            foreach (int columns in TileColumns.Select(limit => Split(output.Columns, limit, Tile.ColumnPadding)).Distinct())
            {
                Correlator[] correlators = [.. _byPlane.Select(candidates => candidates.MinBy(c => c.Cost(rows, columns))!)];
                double sourceRows = rows + Stencil.Shape.Rows - 1;
                double sourceLength = sourceRows * (columns + Stencil.Shape.Columns - 1);
                double copy = CopyCyclesPerValue * sourceLength + CopyCyclesPerRow * sourceRows;
                double tileCycles = TileCycles + correlators.Sum(c => copy + c.Cost(rows, columns));
                double tiles = output.Planes * (double)Simd.DivideUp(output.Rows, rows) * Simd.DivideUp(output.Columns, columns);
                double score = tiles * tileCycles * Penalty(tiles, isMargin ? 0 : tileCycles, sourceLength);
                if (score < bestScore)
                {
                    (best, bestScore) = (new(rows, columns, correlators, tiles * tileCycles), score);
                }
            }
        }

        Array.ForEach(best!.Correlators, correlator => correlator.Prepare());
        return best;
    }

    private Correlator[] Candidates(ReadOnlyMemory2D<double> taps)
    {
        List<Correlator?> plans = [new RunCorrelator(taps, isAcross: false), new RunCorrelator(taps, isAcross: true)];
        if (!Stencil.IsDirectOnly)
        {
            plans.AddRange([LowRankCorrelator.TryCreate(taps.Span), RunningSumCorrelator.TryCreate(taps.Span)]);
            for (int levels = 1; levels <= ToomCorrelator.MaxLevels && taps.Height > Math.Pow(ToomCook.Ways, levels); levels++)
            {
                plans.AddRange([new ToomCorrelator(taps, levels, isAcross: false), new ToomCorrelator(taps, levels, isAcross: true)]);
            }
        }

        return [.. plans.OfType<Correlator>()];
    }

    /// <summary>The size of near-equal pieces that are no longer than a limit.</summary>
    private static int Split(int length, int limit, int multiple) =>
        Math.Min(length, Simd.RoundUp(Simd.DivideUp(length, Simd.DivideUp(length, limit)), multiple));

    private static double Penalty(double tiles, double tileCycles, double sourceLength)
    {
        double wanted = Math.Clamp(tiles * tileCycles / MinTileCycles, 1, WantedTiles);
        double tooFew = 1 + 0.04 * Math.Max(0, wanted / tiles - 1);
        double tooLarge = 1 + 0.25 * Math.Max(0, sourceLength / MaxSourceLength - 1);
        return tooFew * tooLarge;
    }
}
