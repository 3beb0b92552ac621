namespace Pnt.Solver;

/// <summary>What one rank holds of a grid: all of it, unless it is a cone that several share.</summary>
internal sealed class GridPart
{
    /// <summary>The overlap is the number of its neighbours' slices of which it keeps copies.</summary>
    public GridPart(Scan grid, bool isBlock, Communicator ranks, int overlap)
    {
        Share = new(grid, ranks, overlap);
        Layout = Share.IsSplit ? ScanLayout.OfPart(grid, Share.OwnSlices, Share.OwnHeld, Share.OwnRows) : ScanLayout.Of(grid, isBlock);
    }

    public ConeShare Share { get; }

    public ScanLayout Layout { get; }

    public IScanProjector<float> CreateProjector(WorkerTeam team) =>
        Share.IsSplit ? new SplitProjector(Layout, Share, team) : ScanProjectors.Create(Layout, team);

    public long ProjectorBytes(WorkerTeam team) =>
        Share.IsSplit ? SplitProjector.MostBytes(Layout, team) : ScanProjectors.MostBytes(Layout, team);
}
