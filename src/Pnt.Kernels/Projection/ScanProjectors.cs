namespace Pnt.Kernels;

/// <summary>Picks the projector of singles for a layout.</summary>
internal static class ScanProjectors
{
    public static IScanProjector<float> Create(ScanLayout layout, WorkerTeam team) =>
        layout.Scan.IsCone ? new ConeProjector<float>(layout, team)
        : layout.Depth == 1 ? new SliceProjector(layout, team)
        : new StackProjector(layout, team);

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        layout.Scan.IsCone ? ConeProjector<float>.MostBytes(layout, team)
        : layout.Depth == 1 ? SliceProjector.MostBytes(layout, team)
        : StackProjector.MostBytes(layout, team);
}
