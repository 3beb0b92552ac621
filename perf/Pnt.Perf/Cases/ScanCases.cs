namespace Pnt.Perf;

/// <summary>
/// The kernels of a scan in single precision. A projector's work is two multiply-adds for each voxel and view, and two of them in single
/// precision count as one.
/// </summary>
internal static unsafe class ScanCases
{
    private static readonly Scan Slice =
        new(512, 1, [.. Enumerable.Range(0, 180).Select(view => 1.0 * view)], 512, 1, 255.5) { Radius = 255 };

    private static readonly Scan Cone = new(192, 1, [.. Enumerable.Range(0, 48).Select(view => 7.5 * view)], 192, 1.5, 95.5, 450, 675)
    {
        Rows = 192,
        CentreRow = 95.5,
        Slices = 192,
        CentreSlice = 95.5,
        Radius = 95,
    };

    public static Case[] All =>
    [
        .. BothWays("scan-slice-512", ScanLayout.Of(Slice, isBlock: false)),
        .. BothWays("scan-block-512", ScanLayout.Of(Slice, isBlock: true)),
        .. BothWays("scan-cone-192", ScanLayout.Of(Cone, isBlock: true)),
        new("scan-steps-512", MachineLimits.Bandwidth, () => Steps(ScanLayout.Of(Slice, isBlock: true))),
    ];

    private static IEnumerable<Case> BothWays(string name, ScanLayout layout) => ((bool[])[false, true]).Select(isTransposed =>
        new Case(isTransposed ? $"{name}-transposed" : name, MachineLimits.Peak, () => Product(layout, isTransposed)));

    private static Workload Product(ScanLayout layout, bool isTransposed)
    {
        IScanProjector<float> projector = ScanProjectors.Create(layout, WorkerTeam.Shared);
        AlignedBuffer<float> image = new AlignedBuffer<float>(layout.ImageLength).Cleared(), data =
            new AlignedBuffer<float>(layout.DataLength).Cleared();
        double work = 2 * Math.PI * layout.Scan.Radius * layout.Scan.Radius * layout.Depth * layout.Scan.Views;
        Action product = isTransposed
            ? () => projector.BackProject(data.Pointer, image.Pointer)
            : () => projector.Project(image.Pointer, data.Pointer);
        return new(product, work, projector, image, data);
    }

    /// <summary>All of a pass but its products. The work is the bytes of the arrays that it reads.</summary>
    private static Workload Steps(ScanLayout layout)
    {
        ImageSteps image = new(layout, WorkerTeam.Shared);
        DataSteps data = new(layout, WorkerTeam.Shared);
        ViewFilter filter = new(layout, RowEnds.Mirrored, WorkerTeam.Shared);
        double[] factors = new double[layout.Scan.Views];
        void Pass()
        {
            data.Step(offsetStep: 0.1);
            filter.Apply(data.Work, factors, keep: 1, data.Dual);
            image.Step(1, 1);
        }

        return new(Pass, sizeof(float) * 7 * (layout.ImageLength + layout.DataLength), image, data, filter);
    }
}
