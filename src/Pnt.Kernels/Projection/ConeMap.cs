namespace Pnt.Kernels;

/// <summary>A cone beam in double precision, from a volume [slice, row, column] to data [view, row, detector].</summary>
internal sealed unsafe class ConeMap(Scan scan, WorkerTeam team) : ILinearMap
{
    private const double CyclesPerVoxel = 10;

    private readonly ScanLayout _layout = ScanLayout.Of(scan, isBlock: true);

    // A reconstruction in single precision takes no product here, so these are made at the first one.
    private ConeProjector<double>? _projector;
    private AlignedBuffer<double>? _arrays;

    public double Cost => CyclesPerVoxel / Simd.Lanes * scan.Views * scan.Size * scan.Size * scan.Slices;

    public long Bytes => ConeProjector<double>.MostBytes(_layout, team) + sizeof(double) * (_layout.ImageLength + _layout.DataLength);

    private ConeProjector<double> Projector => _projector ??= new(_layout, team);

    private double* Image => (_arrays ??= new AlignedBuffer<double>(_layout.ImageLength + _layout.DataLength).Cleared()).Pointer;

    private double* Data => Image + _layout.ImageLength;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, (long)scan.Slices * scan.Size * scan.Size, output, (long)scan.Views * scan.Rows * scan.Detectors);
        fixed (double* volume = input, views = output)
        {
            team.Run(Volume(volume, isInward: true), scan.Size);
            Projector.Project(Image, Data);
            team.Run(Views(views, isInward: false), scan.Views);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, (long)scan.Views * scan.Rows * scan.Detectors, output, (long)scan.Slices * scan.Size * scan.Size);
        fixed (double* views = input, volume = output)
        {
            team.Run(Views(views, isInward: true), scan.Views);
            Projector.BackProject(Data, Image);
            team.Run(Volume(volume, isInward: false), scan.Size);
        }
    }

    public void Dispose()
    {
        _projector?.Dispose();
        _arrays?.Dispose();
    }

    private TurnJob Volume(double* volume, bool isInward) => new(
        volume, (scan.Size, scan.Size * scan.Size), Image, (_layout.RowStride, _layout.Depth), (scan.Slices, scan.Size), isInward);

    private TurnJob Views(double* views, bool isInward)
    {
        var (rows, detectors) = (scan.Rows, scan.Detectors);
        return new(views, (rows * detectors, detectors), Data, (_layout.ViewStride, _layout.DataDepth), (rows, detectors), isInward);
    }

    /// <summary>Transposes one plane between the user's order and the projector's.</summary>
    private readonly struct TurnJob(
        double* outer,
        (long Plane, long Line) outerStride,
        double* inner,
        (long Plane, long Line) innerStride,
        (int Lines, int Length) shape,
        bool isInward) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int line = 0; line < shape.Lines; line++)
            {
                double* user = outer + chunk * outerStride.Plane + line * outerStride.Line, own = inner + chunk * innerStride.Plane + line;
                for (nint i = 0; i < shape.Length; i++, own += innerStride.Line)
                {
                    *(isInward ? own : user + i) = isInward ? user[i] : *own;
                }
            }
        }
    }
}
