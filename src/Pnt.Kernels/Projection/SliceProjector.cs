using System.Runtime.CompilerServices;
using static Pnt.Kernels.IConstant;

namespace Pnt.Kernels;

/// <summary>
/// The <see cref="Projector"/> of one slice in single precision, with neighbouring edges in the lanes. Running sums are differenced after
/// each few lines or views, before they can lose digits.
/// </summary>
internal sealed unsafe class SliceProjector : IScanProjector<float>
{
    private const int Block = 8;

    private readonly ScanLayout _layout;
    private readonly Scan _scan;
    private readonly WorkerTeam _team;
    private readonly View[] _views;
    private readonly int _rowViewCount;
    private readonly int _stride;
    private readonly AlignedBuffer<float> _tables;
    private readonly WorkerScratch _scratch;

    public SliceProjector(ScanLayout layout, WorkerTeam team)
    {
        _layout = layout;
        _scan = layout.Scan;
        _team = team;
        _views = View.AllOf(_scan);
        _rowViewCount = _views.Count(view => !view.CrossesColumns);
        _stride = StrideFor(_scan);
        _tables = new AlignedBuffer<float>((2L * _scan.Size + _scan.Views) * _stride).Cleared();
        _scratch = new(team.ThreadCount, 2L * Block * _stride);
    }

    private enum Phase
    {
        SumLines,
        Project,
        SumViews,
        BackProjectRows,
        BackProjectColumns,
    }

    private int Size => _scan.Size;

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        sizeof(float) * (2L * layout.Scan.Size + layout.Scan.Views + 4L * Block * team.ThreadCount) * StrideFor(layout.Scan);

    public void Project(float* image, float* data)
    {
        _team.RunSingles(new PhaseJob(this, Phase.SumLines, image), Simd.DivideUp(Size, Block));
        _team.RunSingles(new PhaseJob(this, Phase.Project, data), Simd.DivideUp(_views.Length, Block));
    }

    public void BackProject(float* data, float* image)
    {
        _team.RunSingles(new PhaseJob(this, Phase.SumViews, data), Simd.DivideUp(_views.Length, Block));
        _team.RunSingles(new PhaseJob(this, Phase.BackProjectRows, image), Simd.DivideUp(Size, Block));
        _team.RunSingles(new PhaseJob(this, Phase.BackProjectColumns, image), Simd.DivideUp(Size, Block));
    }

    public void Dispose()
    {
        _tables.Dispose();
        _scratch.Dispose();
    }

    private static int StrideFor(Scan scan) => 2 * Simd.OddStride((Math.Max(scan.Size, scan.Detectors) + 2 + Simd.RisingPadding) / 2);

    /// <summary>target[i] += sums[i + 1] − sums[i], for whole registers.</summary>
    private static void AddDifferences<T>(float* sums, float* target, int start, int end)
        where T : unmanaged, ISingles<T>
    {
        for (nint i = start; i < end; i += T.Count)
        {
            T.Store(target + i, T.Load(target + i) + (T.Load(sums + i + 1) - T.Load(sums + i)));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SumOverLines<T, TRise>(in Strip strip, float* intercepts, float* slopes, float* sums, int start, int end)
        where T : unmanaged, ISingles<T>
        where TRise : struct, IConstant
    {
        float* first = strip.Tables, factors = strip.Factors;
        nint stride = strip.Stride, count = strip.Count;
        T last = T.Broadcast(strip.Last), line = T.Broadcast(strip.FirstLine);
        for (nint e = start; e < end; e += T.Count)
        {
            T slope = T.Load(slopes + e), position = T.MultiplyAdd(slope, line, T.Load(intercepts + e)), sum = default;
            float* table = first;
            for (nint i = 0; i < count; i++, table += stride, position += slope)
            {
                T.AddProduct(ref sum, T.Broadcast(factors[i]), T.InterpolateRising(table, T.Clamp(position, default, last), TRise.Value));
            }

            T.Store(sums + e, sum);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddView<T, TRise>(float* table, int cells, in EdgeMap map, float* sums, int start, int end)
        where T : unmanaged, ISingles<T>
        where TRise : struct, IConstant
    {
        T edge = T.Indices + T.Broadcast(start), step = T.Broadcast(T.Count), last = T.Broadcast(cells);
        EdgeLanes<T> lanes = new(map, end);
        for (nint u = start; u <= end; u += T.Count, edge += step)
        {
            T.Store(sums + u, T.Load(sums + u) + T.InterpolateRising(table, lanes.At(edge, last), TRise.Value));
        }
    }

    private float* LineTable(bool isColumn, int line) => _tables.Pointer + ((isColumn ? Size : 0L) + line) * _stride;

    private float* ViewTable(int view) => _tables.Pointer + (2L * Size + view) * _stride;

    private void SumLines(int first, float* image)
    {
        int count = Math.Min(Block, Size - first);
        float* rows = LineTable(false, first), columns = LineTable(true, first);
        nint rowStride = _layout.RowStride, stride = _stride;
        for (nint u = 0; u < Size; u++)
        {
            for (nint i = 0, entry = u; i < count; i++, entry += stride)
            {
                rows[entry + 1] = rows[entry] + image[(first + i) * rowStride + u];
                columns[entry + 1] = columns[entry] + image[u * rowStride + first + i];
            }
        }
    }

    private void Project<T>(int first, float* data, float* scratch)
        where T : unmanaged, ISingles<T>
    {
        ReadOnlySpan<View> views = _views.AsSpan(first, Math.Min(Block, _views.Length - first));
        float* intercepts = scratch, slopes = intercepts + Block * _stride, cells = slopes + Block * _stride;
        float* sums = cells + Block * _stride;
        new Span<float>(cells, Block * _stride).Clear();
        for (int v = 0; v < views.Length; v++)
        {
            views[v].CopyRays(Size / 2, new(intercepts + v * _stride, _stride), new(slopes + v * _stride, _stride));
        }

        float* factors = stackalloc float[Block];
        for (int line = 0; line < Size; line += Block)
        {
            int count = Math.Min(Block, Size - line);
            var chord = _scan.Chord(line, count);
            for (int v = 0, i = 0; v < views.Length && chord.Start < chord.End; v++, i += _stride)
            {
                ref readonly View view = ref views[v];
                view.CopyLineFactors(line, new(factors, count));
                var (start, end) = view.CellsOver(line, count, chord);
                Strip strip = new(LineTable(view.CrossesColumns, line), _stride, count, factors, line - Size / 2, Size);
                int edges = start + Simd.RoundUp(end - start, T.Count) + 1;
                switch (view.WidestCell(line, count))
                {
                    case <= 2:
                        SumOverLines<T, Two>(strip, intercepts + i, slopes + i, sums, start, edges);
                        break;
                    default:
                        SumOverLines<T, Three>(strip, intercepts + i, slopes + i, sums, start, edges);
                        break;
                }

                AddDifferences<T>(sums, cells + i, start, end);
            }
        }

        for (int v = 0; v < views.Length; v++)
        {
            ref readonly View view = ref views[v];
            float* row = data + _layout.DataIndex(view.Index, 0);
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                row[view.Detector(cell)] = (float)(cells[v * _stride + cell] * view.PathLength(cell) / view.CellFactor(cell));
            }
        }
    }

    private void SumViews(int first, float* data)
    {
        for (int v = first; v < Math.Min(first + Block, _views.Length); v++)
        {
            ref readonly View view = ref _views[v];
            float* row = data + _layout.DataIndex(view.Index, 0), table = ViewTable(v);
            double sum = 0;
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                table[cell + 1] = (float)(sum += view.PathLength(cell) * row[view.Detector(cell)]);
            }
        }
    }

    private void BackProject<T>(int first, bool isColumns, float* image, float* pixels)
        where T : unmanaged, ISingles<T>
    {
        int count = Math.Min(Block, Size - first);
        var (firstView, endView) = isColumns ? (_rowViewCount, _views.Length) : (0, _rowViewCount);
        var (start, end) = _scan.Chord(first, count);
        float* sums = pixels + Block * _stride;
        new Span<float>(pixels, Block * _stride).Clear();
        for (int group = firstView; group < endView && start < end; group += Block)
        {
            for (int i = 0; i < count; i++)
            {
                new Span<float>(sums, _stride).Clear();
                for (int v = group; v < Math.Min(group + Block, endView); v++)
                {
                    EdgeMap map = _views[v].Invert(first + i);
                    switch (map.Steepest(start, end))
                    {
                        case <= Simd.GentleRise:
                            AddView<T, One>(ViewTable(v), _scan.Detectors, map, sums, start, end);
                            break;
                        case <= 2:
                            AddView<T, Two>(ViewTable(v), _scan.Detectors, map, sums, start, end);
                            break;
                        default:
                            AddView<T, Three>(ViewTable(v), _scan.Detectors, map, sums, start, end);
                            break;
                    }
                }

                AddDifferences<T>(sums, pixels + i * _stride, start, end);
            }
        }

        for (nint u = start; u < end; u++)
        {
            for (nint i = 0; i < count; i++)
            {
                float* pixel = image + (isColumns ? u * _layout.RowStride + first + i : (first + i) * _layout.RowStride + u);
                *pixel = (isColumns ? *pixel : 0) + pixels[i * _stride + u];
            }
        }
    }

    /// <summary>The running sums of some lines, each with entries from 0 to the last, and with a factor.</summary>
    private readonly struct Strip(float* tables, nint stride, int count, float* factors, int firstLine, int last)
    {
        public readonly float* Tables = tables, Factors = factors;
        public readonly nint Stride = stride;
        public readonly int Count = count, FirstLine = firstLine, Last = last;
    }

    private readonly struct PhaseJob(SliceProjector projector, Phase phase, float* values) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            float* scratch = (float*)projector._scratch[worker];
            switch (phase)
            {
                case Phase.SumLines:
                    projector.SumLines(chunk * Block, values);
                    break;
                case Phase.Project:
                    projector.Project<T>(chunk * Block, values, scratch);
                    break;
                case Phase.SumViews:
                    projector.SumViews(chunk * Block, values);
                    break;
                default:
                    projector.BackProject<T>(chunk * Block, phase == Phase.BackProjectColumns, values, scratch);
                    break;
            }
        }
    }
}
