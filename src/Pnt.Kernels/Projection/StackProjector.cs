using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// The <see cref="Projector"/> of a block of slices in single precision, with a slice in each lane. The slices share their weights, so a
/// lookup is two whole cache lines and needs no gather. Running sums are differenced after each few lines or views, before they can lose
/// digits.
/// </summary>
internal sealed unsafe class StackProjector : IScanProjector<float>
{
    private const int Depth = ScanLayout.Block;

    private const int Tables = TableSweep.Tables, Edges = TableSweep.Edges;

    // The views that share the running sums of a strip of lines, and the lines that share those of some views.
    private const int ViewGroup = 16, LineGroup = 16;

    private readonly ScanLayout _layout;
    private readonly Scan _scan;
    private readonly WorkerTeam _team;
    private readonly View[] _views;
    private readonly int _rowViewCount;
    private readonly AlignedBuffer<float> _viewSums;
    private readonly WorkerScratch _scratch;

    public StackProjector(ScanLayout layout, WorkerTeam team)
    {
        _layout = layout;
        _scan = layout.Scan;
        _team = team;
        _views = View.AllOf(_scan);
        _rowViewCount = _views.Count(view => !view.CrossesColumns);
        _viewSums = new AlignedBuffer<float>((long)_scan.Views * TableStride(_scan.Detectors)).Cleared();
        _scratch = new(team.ThreadCount, ScratchLength(_scan) / 2);
    }

    private enum Phase
    {
        Project,
        SumViews,
        BackProjectRows,
        BackProjectColumns,
    }

    private int Size => _scan.Size;

    private int RowGroups => Simd.DivideUp(_rowViewCount, ViewGroup);

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        sizeof(float) * ((long)layout.Scan.Views * TableStride(layout.Scan.Detectors) + team.ThreadCount * ScratchLength(layout.Scan));

    public void Project(float* image, float* data) => _team.RunSingles(
        new PhaseJob(this, Phase.Project, image, data), RowGroups + Simd.DivideUp(_views.Length - _rowViewCount, ViewGroup));

    public void BackProject(float* data, float* image)
    {
        _team.RunSingles(new PhaseJob(this, Phase.SumViews, image, data), _views.Length);
        _team.RunSingles(new PhaseJob(this, Phase.BackProjectRows, image, data), Simd.DivideUp(Size, LineGroup));
        _team.RunSingles(new PhaseJob(this, Phase.BackProjectColumns, image, data), Simd.DivideUp(Size, LineGroup));
    }

    public void Dispose()
    {
        _viewSums.Dispose();
        _scratch.Dispose();
    }

    /// <summary>An odd number of cache lines, with room for the entry after the last.</summary>
    private static int TableStride(int cells) => ((cells + 2) | 1) * Depth;

    private static int RayStride(Scan scan) => Simd.RoundUp(scan.Detectors + 1 + Edges, Depth);

    private static long ScratchLength(Scan scan) => (long)Tables * TableStride(scan.Size) + 2L * ViewGroup * RayStride(scan);

    /// <summary>The next entry is this one plus a multiple of the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<T>(float* entry, float* values, T factor)
        where T : unmanaged, ISingles<T>
    {
        for (int lane = 0; lane < Depth; lane += T.Count)
        {
            T.Store(entry + Depth + lane, T.MultiplyAdd(factor, T.Load(values + lane), T.Load(entry + lane)));
        }
    }

    private void Project<T>(int group, float* image, float* data, float* tables)
        where T : unmanaged, ISingles<T>
    {
        bool isColumns = group >= RowGroups;
        int first = isColumns ? _rowViewCount + (group - RowGroups) * ViewGroup : group * ViewGroup, rayStride = RayStride(_scan);
        ReadOnlySpan<View> views = _views.AsSpan(first, Math.Min(ViewGroup, (isColumns ? _views.Length : _rowViewCount) - first));
        float* rays = tables + Tables * TableStride(Size);
        for (int v = 0; v < views.Length; v++)
        {
            views[v].CopyRays(Size / 2, new(rays + 2 * v * rayStride, rayStride), new(rays + (2 * v + 1) * rayStride, rayStride));
            new Span<float>(data + _layout.DataIndex(views[v].Index, 0), _layout.ViewStride).Clear();
        }

        for (int line = 0; line < Size; line += Tables)
        {
            int count = Math.Min(Tables, Size - line);
            if (_scan.Chord(line, count) is var chord && chord.Start < chord.End)
            {
                SumLines<T>(image, isColumns, line, count, chord, tables);
                ProjectStrip<T>(views, line, count, chord, tables, data);
            }
        }

        foreach (ref readonly View view in views)
        {
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                float* values = data + _layout.DataIndex(view.Index, view.Detector(cell));
                T factor = T.Broadcast((float)(view.PathLength(cell) / view.CellFactor(cell)));
                for (int lane = 0; lane < Depth; lane += T.Count)
                {
                    T.Store(values + lane, factor * T.Load(values + lane));
                }
            }
        }
    }

    private void SumLines<T>(float* image, bool isColumns, int line, int count, (int Start, int End) chord, float* tables)
        where T : unmanaged, ISingles<T>
    {
        nint stride = TableStride(Size), along = isColumns ? _layout.RowStride : Depth, across = isColumns ? Depth : _layout.RowStride;
        for (int i = 0; i < count; i++)
        {
            new Span<float>(tables + i * stride + chord.Start * Depth, Depth).Clear();
        }

        for (nint u = chord.Start; u < chord.End; u++)
        {
            for (nint i = 0; i < count; i++)
            {
                Accumulate(tables + i * stride + u * Depth, image + (line + i) * across + u * along, T.Broadcast(1));
            }
        }
    }

    /// <summary>All the views go over one part of the strip before the next.</summary>
    private void ProjectStrip<T>(ReadOnlySpan<View> views, int line, int count, (int Start, int End) chord, float* tables, float* data)
        where T : unmanaged, ISingles<T>
    {
        Span<(int Start, int End)> cells = stackalloc (int, int)[views.Length];
        Span<float> factors = stackalloc float[Tables];
        TableSweep sweep;
        for (int v = 0; v < views.Length; v++)
        {
            cells[v] = views[v].CellsOver(line, count, chord);
        }

        nint stride = TableStride(Size), rayStride = RayStride(_scan);
        T low = T.Broadcast(chord.Start), high = T.Broadcast(chord.End);
        for (int part = 0, longest = 1; part < longest; part += Edges - 1)
        {
            for (int v = 0; v < views.Length; v++)
            {
                ref readonly View view = ref views[v];
                longest = Math.Max(longest, cells[v].End - cells[v].Start);
                int start = cells[v].Start + part, edges = Math.Min(Edges, cells[v].End - start + 1);
                if (edges < 2)
                {
                    continue;
                }

                factors.Clear();
                view.CopyLineFactors(line, factors[..count]);
                float* intercepts = tables + Tables * stride + 2 * v * rayStride + start, slopes = intercepts + rayStride;
                for (int i = 0; i < Tables; i++)
                {
                    T distance = T.Broadcast(line + i - Size / 2), factor = T.Broadcast(factors[i]);
                    nint offset = Math.Min(i, count - 1) * stride;
                    for (int e = 0; e < edges; e += T.Count)
                    {
                        T position = T.Clamp(T.MultiplyAdd(T.Load(slopes + e), distance, T.Load(intercepts + e)), low, high);
                        TableSweep.Set(&sweep, i, e, position, factor, offset);
                    }
                }

                float* cell = data + _layout.DataIndex(view.Index, view.Detector(start));
                TableSweep.Run<T>(&sweep, tables, edges, cell, view.IsReversed ? -Depth : Depth);
            }
        }
    }

    private void SumView<T>(int v, float* data)
        where T : unmanaged, ISingles<T>
    {
        ref readonly View view = ref _views[v];
        float* table = _viewSums.Pointer + (long)v * TableStride(_scan.Detectors);
        for (int cell = 0; cell < _scan.Detectors; cell++)
        {
            float* values = data + _layout.DataIndex(view.Index, view.Detector(cell));
            Accumulate(table + cell * Depth, values, T.Broadcast((float)view.PathLength(cell)));
        }
    }

    private void BackProject<T>(int first, bool isColumns, float* image)
        where T : unmanaged, ISingles<T>
    {
        int count = Math.Min(LineGroup, Size - first);
        var (firstView, endView) = isColumns ? (_rowViewCount, _views.Length) : (0, _rowViewCount);
        var chord = _scan.Chord(first, count);
        if (!isColumns)
        {
            new Span<float>(image + _layout.ImageIndex(first, 0), count * _layout.RowStride).Clear();
        }

        nint stride = TableStride(_scan.Detectors);
        T cells = T.Broadcast(_scan.Detectors);
        TableSweep sweep;
        for (int start = chord.Start; start < chord.End; start += Edges - 1)
        {
            int edges = Math.Min(Edges, chord.End - start + 1);
            for (int group = firstView; group < endView; group += Tables)
            {
                for (int line = first; line < first + count; line++)
                {
                    for (int i = 0; i < Tables; i++)
                    {
                        int v = Math.Min(group + i, endView - 1);
                        EdgeLanes<T> map = new(_views[v].Invert(line), chord.End);
                        T factor = T.Broadcast(v == group + i ? 1 : 0), edge = T.Indices + T.Broadcast(start);
                        for (int e = 0; e < edges; e += T.Count, edge += T.Broadcast(T.Count))
                        {
                            TableSweep.Set(&sweep, i, e, map.At(edge, cells), factor, (v - group) * stride);
                        }
                    }

                    float* pixel = image + (isColumns ? _layout.ImageIndex(start, line) : _layout.ImageIndex(line, start));
                    TableSweep.Run<T>(&sweep, _viewSums.Pointer + group * stride, edges, pixel, isColumns ? _layout.RowStride : Depth);
                }
            }
        }
    }

    private readonly struct PhaseJob(StackProjector projector, Phase phase, float* image, float* data) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            switch (phase)
            {
                case Phase.Project:
                    projector.Project<T>(chunk, image, data, (float*)projector._scratch[worker]);
                    break;
                case Phase.SumViews:
                    projector.SumView<T>(chunk, data);
                    break;
                default:
                    projector.BackProject<T>(chunk * LineGroup, phase == Phase.BackProjectColumns, image);
                    break;
            }
        }
    }
}
