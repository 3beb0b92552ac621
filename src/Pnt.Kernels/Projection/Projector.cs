using static Pnt.Kernels.ProjectionKernels;

namespace Pnt.Kernels;

/// <summary>
/// Distance-driven projection (De Man and Basu, 2004) with no stored matrix. A weight is the overlap of a detector cell with a
/// pixel, so a cell's sum over a line is a difference of the line's running sum, and the transpose is the same on the
/// sinogram's running sums. Both directions only read at computed positions; neither scatters.
/// </summary>
internal sealed unsafe class Projector : ILinearMap
{
    // The views and the lines of a block are swept together while their tables are in cache.
    private const int Block = 8;
    private const double CyclesPerLookup = 5;

    private readonly Scan _scan;
    private readonly WorkerTeam _team;
    private readonly View[] _views;
    private readonly int _rowViewCount;
    private readonly int _lineStride;
    private readonly int _viewStride;
    private readonly AlignedBuffer<double> _lineSums;
    private readonly AlignedBuffer<double> _viewSums;
    private readonly WorkerScratch _scratch;

    public Projector(Scan scan, WorkerTeam team)
    {
        _scan = scan;
        _team = team;
        _views = View.AllOf(scan);
        _rowViewCount = _views.Count(view => !view.CrossesColumns);
        _lineStride = Simd.OddStride(scan.Size + 1 + Simd.TablePadding);
        _viewStride = Simd.OddStride(scan.Detectors + 1 + Simd.TablePadding);
        _lineSums = new AlignedBuffer<double>(2L * scan.Size * _lineStride).Cleared();
        _viewSums = new AlignedBuffer<double>((long)_views.Length * _viewStride).Cleared();
        _scratch = new(team.WorkersFor(Math.Max(ViewBlocks, LineBlocks)), Block * Math.Max(3L * _viewStride, _lineStride));
    }

    private enum Phase
    {
        SumLines,
        Project,
        SumViews,
        BackProjectRows,
        BackProjectColumns,
    }

    public double Cost => CyclesPerLookup / Simd.Lanes * _views.Length * _scan.Size * (_scan.Size + _scan.Detectors) / 2;

    public long Bytes => _lineSums.Bytes + _viewSums.Bytes + _scratch.Bytes;

    public Scan Scan => _scan;

    private int Size => _scan.Size;

    private int LineBlocks => Simd.DivideUp(Size, Block);

    private int ViewBlocks => Simd.DivideUp(_views.Length, Block);

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, (long)Size * Size, output, (long)_views.Length * _scan.Detectors);
        fixed (double* image = input, sinogram = output)
        {
            _team.Run(new PhaseJob(this, Phase.SumLines, image), LineBlocks);
            _team.Run(new PhaseJob(this, Phase.Project, sinogram), ViewBlocks);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, (long)_views.Length * _scan.Detectors, output, (long)Size * Size);
        fixed (double* sinogram = input, image = output)
        {
            _team.Run(new PhaseJob(this, Phase.SumViews, sinogram), ViewBlocks);
            _team.Run(new PhaseJob(this, Phase.BackProjectRows, image), LineBlocks);
            _team.Run(new PhaseJob(this, Phase.BackProjectColumns, image), LineBlocks);
        }
    }

    public void Dispose()
    {
        _lineSums.Dispose();
        _viewSums.Dispose();
        _scratch.Dispose();
    }

    private double* LineTable(bool isColumn, int line) => _lineSums.Pointer + ((isColumn ? Size : 0L) + line) * _lineStride;

    private double* ViewTable(int view) => _viewSums.Pointer + (long)view * _viewStride;

    private void SumLines(int first, double* image)
    {
        int count = Math.Min(Block, Size - first);
        double* rows = LineTable(false, first);
        double* columns = LineTable(true, first);
        for (nint u = 0; u < Size; u++)
        {
            for (nint i = 0, entry = u; i < count; i++, entry += _lineStride)
            {
                rows[entry + 1] = rows[entry] + image[(first + i) * Size + u];
                columns[entry + 1] = columns[entry] + image[u * Size + first + i];
            }
        }
    }

    private void Project<T>(int first, double* sinogram, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<View> views = _views.AsSpan(first, Math.Min(Block, _views.Length - first));
        int edges = _scan.Detectors + 1;
        double* intercepts = scratch;
        double* slopes = intercepts + Block * _viewStride;
        double* sums = slopes + Block * _viewStride;
        for (int v = 0; v < views.Length; v++)
        {
            for (int e = 0, i = v * _viewStride; e < Simd.RoundUp(edges, T.Count); e++, i++)
            {
                int edge = Math.Min(e, edges - 1);
                (intercepts[i], slopes[i], sums[i]) = (views[v].Intercept(edge), views[v].Slope(edge), 0);
            }
        }

        double* factors = stackalloc double[Block];
        for (int line = 0; line < Size; line += Block)
        {
            for (int v = 0, i = 0; v < views.Length; v++, i += _viewStride)
            {
                TableBlock lines = new((nint)LineTable(views[v].CrossesColumns, line), _lineStride, Math.Min(Block, Size - line), Size);
                for (int k = 0; k < lines.Count; k++)
                {
                    factors[k] = views[v].LineFactor(line + k);
                }

                ProjectionKernels.Project<T>(lines, line, factors, intercepts + i, slopes + i, sums + i, edges);
            }
        }

        foreach (ref readonly View view in views)
        {
            double* row = sinogram + (long)view.Index * _scan.Detectors;
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                row[view.Detector(cell)] = (sums[cell + 1] - sums[cell]) * view.PathLength(cell) / view.CellFactor(cell);
            }

            sums += _viewStride;
        }
    }

    private void SumViews(int first, double* sinogram)
    {
        for (int v = first; v < Math.Min(first + Block, _views.Length); v++)
        {
            ref readonly View view = ref _views[v];
            double* row = sinogram + (long)view.Index * _scan.Detectors;
            double* table = ViewTable(v);
            double sum = 0;
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                table[cell + 1] = sum += view.PathLength(cell) * row[view.Detector(cell)];
            }
        }
    }

    private void BackProject<T>(int first, bool isColumns, double* image, double* sums)
        where T : unmanaged, ILanes<T>
    {
        int count = Math.Min(Block, Size - first);
        var (start, end) = isColumns ? (_rowViewCount, _views.Length) : (0, _rowViewCount);
        RowCopy.Clear<T>(sums, count * _lineStride);
        EdgeMap* maps = stackalloc EdgeMap[Block];
        for (int v = start; v < end; v += Block)
        {
            TableBlock views = new((nint)ViewTable(v), _viewStride, Math.Min(Block, end - v), _scan.Detectors);
            for (int i = 0; i < count; i++)
            {
                for (int k = 0; k < views.Count; k++)
                {
                    maps[k] = _views[v + k].Invert(first + i);
                }

                if (_scan.IsFan)
                {
                    ProjectionKernels.BackProject<T, FanBeam>(views, maps, sums + i * _lineStride, Size + 1);
                }
                else
                {
                    ProjectionKernels.BackProject<T, ParallelBeam>(views, maps, sums + i * _lineStride, Size + 1);
                }
            }
        }

        for (nint u = 0; u < Size; u++)
        {
            for (nint i = 0, entry = u; i < count; i++, entry += _lineStride)
            {
                double* pixel = image + (isColumns ? u * Size + first + i : (first + i) * Size + u);
                *pixel = (isColumns ? *pixel : 0) + (sums[entry + 1] - sums[entry]);
            }
        }
    }

    private readonly struct PhaseJob(Projector projector, Phase phase, double* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            switch (phase)
            {
                case Phase.SumLines:
                    projector.SumLines(chunk * Block, values);
                    break;
                case Phase.Project:
                    projector.Project<T>(chunk * Block, values, projector._scratch[worker]);
                    break;
                case Phase.SumViews:
                    projector.SumViews(chunk * Block, values);
                    break;
                default:
                    projector.BackProject<T>(chunk * Block, phase == Phase.BackProjectColumns, values, projector._scratch[worker]);
                    break;
            }
        }
    }
}
