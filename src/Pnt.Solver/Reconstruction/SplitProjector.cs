using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>
/// The products of a cone that ranks share. Each projects its own slices onto the band of rows that they reach, and the bands are added
/// into the rows' owners. For the transpose, each first fetches its band.
/// </summary>
internal sealed unsafe class SplitProjector : IScanProjector<float>
{
    private readonly ScanLayout _layout;
    private readonly ScanLayout _bandLayout;
    private readonly ConeShare _share;
    private readonly WorkerTeam _team;
    private readonly Interval[] _bands;
    private readonly ConeProjector<float> _projector;
    private readonly AlignedBuffer<float> _band;

    public SplitProjector(ScanLayout layout, ConeShare share, WorkerTeam team)
    {
        _layout = layout;
        _share = share;
        _team = team;
        _bands = Array.ConvertAll(share.Slices, layout.Scan.RowsReachedBy);
        _bandLayout = BandOf(layout);
        _projector = new(_bandLayout, team);
        _band = new AlignedBuffer<float>(_bandLayout.DataLength).Cleared();
    }

    private Strands Band => Strands.OfData(_bandLayout, _band.Pointer);

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        ConeProjector<float>.MostBytes(BandOf(layout), team) + sizeof(float) * BandOf(layout).DataLength;

    public void Project(float* image, float* data)
    {
        _projector.Project(image, _band.Pointer);
        NativeMemory.Clear(data, (nuint)(sizeof(float) * _layout.DataLength));
        Band.Move(_bands, Strands.OfData(_layout, data), _share.Rows, adds: true, _share.Ranks, _team);
    }

    public void BackProject(float* data, float* image)
    {
        Strands.OfData(_layout, data).Move(_share.Rows, Band, _bands, adds: false, _share.Ranks, _team);
        _projector.BackProject(_band.Pointer, image);
    }

    public void Dispose()
    {
        _projector.Dispose();
        _band.Dispose();
    }

    private static ScanLayout BandOf(ScanLayout layout) =>
        ScanLayout.OfPart(layout.Scan, layout.Slices, layout.Held, layout.Scan.RowsReachedBy(layout.Slices));
}
