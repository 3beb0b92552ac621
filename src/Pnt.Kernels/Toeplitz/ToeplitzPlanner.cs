namespace Pnt.Kernels;

/// <summary>Picks the cheapest product with the covariance of a radial profile on a regular grid. None forms the matrix.</summary>
internal static class ToeplitzPlanner
{
    // Cycles for one tap at one grid point: two multiply-adds of a register each cycle, less some overhead.
    private static double TapCost => 0.75 / Simd.Lanes;

    /// <summary>The steps are the grid's spacings in length scales.</summary>
    public static ILinearMap Plan(RadialProfile profile, Extent grid, (double Plane, double Row, double Column) steps, WorkerTeam team)
    {
        // Axes of one point go to the front, which leaves the storage order as it is.
        (int Count, double Step)[] axes = [(grid.Planes, steps.Plane), (grid.Rows, steps.Row), (grid.Columns, steps.Column)];
        axes = [.. axes.OrderBy(axis => axis.Count > 1)];
        grid = Extent.From([.. axes.Select(axis => axis.Count)]);
        steps = (axes[0].Step, axes[1].Step, axes[2].Step);
        Extent reach = Extent.From([.. axes.Select(axis => profile.Reach(axis.Step, axis.Count))]);

        Extent taps = LagTable.StencilShape(reach);
        double directCost = TapCost * grid.Volume * (profile.IsSeparable ? taps.Planes + taps.Rows + taps.Columns : taps.Volume);
        if (grid.Rows == 1 && profile.Polynomial.Length > 0 && RecursiveToeplitz.CostOf(profile, grid.Columns) < directCost)
        {
            return new RecursiveToeplitz(profile, grid.Columns, steps.Column, team);
        }

        if (CirculantToeplitz.CostOf(grid, reach) < directCost)
        {
            return new CirculantToeplitz(new LagTable(profile, reach, steps, team), grid, team);
        }

        if (profile.IsSeparable && reach.Planes > 0)
        {
            // Along the first axis, a volume is an image with one long row for each plane.
            Extent asImage = new(1, grid.Planes, grid.Rows * grid.Columns);
            return new ChainedToeplitz(
                Direct(new LagTable(profile, reach with { Planes = 0 }, steps, team), grid, team),
                Direct(new LagTable(profile, new(0, reach.Planes, 0), (0, steps.Plane, 0), team), asImage, team),
                grid.Volume);
        }

        return Direct(new LagTable(profile, reach, steps, team), grid, team);
    }

    /// <summary>The most memory that a plan on this grid holds, whatever the profile and its length.</summary>
    public static long MostBytes(Extent grid, WorkerTeam team)
    {
        // A direct product has a tile for each worker, and a chained one a vector between its factors.
        const long TileBytes = 1 << 20;
        grid = Extent.From([.. grid.ToArray(3).OrderBy(count => count > 1)]);
        return Math.Max(CirculantToeplitz.MostBytes(grid, grid - 1, team), sizeof(double) * grid.Volume) + team.ThreadCount * TileBytes;
    }

    private static Convolution Direct(LagTable lags, Extent grid, WorkerTeam team) =>
        Convolution.Extended(lags.ToStencil(), grid, Extension.Zero, team);
}
