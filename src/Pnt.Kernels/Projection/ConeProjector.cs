using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// Distance-driven projection of a cone beam, with no stored matrix. A voxel's weight is that of its pixel in the fan, times the share of
/// a detector row that its shadow covers, times the secant of the ray's tilt. A column of voxels fills the lanes: its shadow is one
/// stretch along the rows, read from running sums, and falls on a few columns of the detector. A layout that is a part of a cone
/// gives that block of the whole matrix.
/// </summary>
internal sealed unsafe class ConeProjector<TValue> : IScanProjector<TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    // A tile of columns stays in cache while a group of views goes over it.
    private const int Tile = 16, ViewGroup = 6;

    // So many columns take each stage together. A short one would wait for its own stores, and for the reckoning of its rows.
    private const int Batch = 8;

    private readonly ScanLayout _layout;
    private readonly Scan _scan;
    private readonly WorkerTeam _team;
    private readonly View[] _views;
    private readonly (double Sin, double Cos)[] _turns;
    private readonly (int Start, int End)[] _chords;
    private readonly int _slices, _rows, _sliceStride, _rowStride;

    // The height of the source, from the top of the first slice and of the first row.
    private readonly double _sliceLevel, _rowLevel;
    private readonly AlignedBuffer<TValue> _sums;
    private readonly AlignedBuffer<TValue> _secants;
    private readonly WorkerScratch _scratch;

    /// <summary>
    /// A fan's layout gives a back-projection of each slice from its own row, with the weights of a cone. Filtered back-projection needs
    /// those.
    /// </summary>
    public ConeProjector(ScanLayout layout, WorkerTeam team)
    {
        _layout = layout;
        _scan = layout.Scan;
        _team = team;
        _views = View.AllOf(_scan);
        _turns = Array.ConvertAll(_scan.Degrees, degrees => double.SinCosPi(degrees / 180));
        _chords = [.. Enumerable.Range(0, Size).Select(line => _scan.Chord(line))];
        _slices = layout.Slices.Count;
        _rows = layout.Rows.Count;
        _sliceLevel = _scan.CentreSlice + 0.5 - layout.Slices.Start;
        _rowLevel = _scan.CentreRow + 0.5 - layout.Rows.Start;
        _sliceStride = layout.Depth + Simd.SingleLine;
        _rowStride = layout.DataDepth + Simd.SingleLine;
        _sums = new AlignedBuffer<TValue>(SumsLength(layout)).Cleared();
        _secants = new AlignedBuffer<TValue>(layout.ViewStride).Cleared();
        _scratch = new(team.ThreadCount, ScratchLength(layout));
        for (int detector = 0; detector < _scan.Detectors; detector++)
        {
            double flat = double.Hypot(_scan.SourceToDetector / _scan.Pitch, detector - _scan.Centre);
            for (int row = 0; row < _rows; row++)
            {
                double tilt = _scan.IsCone ? (layout.Rows.Start + row - _scan.CentreRow) / flat : 0;
                _secants.Pointer[layout.DataIndex(0, detector) + row] = Narrow(Math.Sqrt(1 + tilt * tilt));
            }
        }
    }

    private int Size => _scan.Size;

    private int Tiles => Simd.DivideUp(Size, Tile);

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        sizeof(TValue) * (SumsLength(layout) + layout.ViewStride) + sizeof(double) * team.ThreadCount * ScratchLength(layout);

    public void Project(TValue* image, TValue* data)
    {
        _team.Run(new PhaseJob(this, ConePhase.SumColumns, OwnSlices(image)), Size);
        _team.Run(new PhaseJob(this, ConePhase.Project, data), Simd.DivideUp(_views.Length, ViewGroup));
    }

    public void BackProject(TValue* data, TValue* image)
    {
        _team.Run(new PhaseJob(this, ConePhase.SumViews, data), _views.Length);
        _team.Run(new PhaseJob(this, ConePhase.BackProject, OwnSlices(image)), Tiles * Tiles);
    }

    public void Dispose()
    {
        _sums.Dispose();
        _secants.Dispose();
        _scratch.Dispose();
    }

    /// <summary>The volume's running sums and the data's take turns in one buffer.</summary>
    private static long SumsLength(ScanLayout layout) => Simd.RisingPadding + Math.Max(
        (long)layout.Scan.Size * layout.Scan.Size * (layout.Depth + Simd.SingleLine),
        (long)layout.Scan.Views * layout.Scan.Detectors * (layout.DataDepth + Simd.SingleLine));

    private static long ScratchLength(ScanLayout layout) =>
        Tile * Tile * (long)(layout.Depth + Simd.SingleLine) + Batch * ColumnLength(layout);

    private static nint ColumnLength(ScanLayout layout) =>
        Simd.RoundUp(layout.DataDepth + Simd.SingleLine + Simd.RisingPadding, Simd.SingleLine);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TValue Narrow(double value) => TValue.CreateTruncating(value);

    /// <summary>The rows that some shadows reach, and one more at each end. They begin at a whole register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Start, int Count) RowsUnder(ReadOnlySpan<Shadow> shadows, int lanes)
    {
        double least = shadows[0].Scale, most = least, below = _slices - _sliceLevel;
        foreach (ref readonly Shadow shadow in shadows)
        {
            least = double.MinNative(least, shadow.Scale);
            most = double.MaxNative(most, shadow.Scale);
        }

        double top = _rowLevel - _sliceLevel * (_sliceLevel > 0 ? most : least), bottom = _rowLevel + below * (below > 0 ? most : least);
        int start = Math.Min(Math.Max(double.ConvertToIntegerNative<int>(top) - 1, 0), _rows) & -lanes;
        return (start, Math.Min(Math.Max(double.ConvertToIntegerNative<int>(bottom) + 2, start), _rows) - start);
    }

    private TValue* OwnSlices(TValue* image) => image + (_layout.Slices.Start - _layout.Held.Start);

    private void SumColumns(int row, TValue* image)
    {
        for (int column = 0; column < Size; column++)
        {
            TValue* values = image + _layout.ImageIndex(row, column), sums = _sums.Pointer + ((long)row * Size + column) * _sliceStride;
            double sum = 0;
            sums[0] = TValue.Zero;
            for (nint k = 0; k < _slices; k++)
            {
                sums[k + 1] = Narrow(sum += double.CreateTruncating(values[k]));
            }
        }
    }

    private void SumView(int v, TValue* data)
    {
        ref readonly View view = ref _views[v];
        for (int cell = 0; cell < _scan.Detectors; cell++)
        {
            TValue* values = data + _layout.DataIndex(view.Index, view.Detector(cell));
            TValue* secants = _secants.Pointer + _layout.DataIndex(0, view.Detector(cell));
            TValue* sums = _sums.Pointer + ((long)v * _scan.Detectors + cell) * _rowStride;
            double sum = 0, length = view.PathLength(cell);
            sums[0] = TValue.Zero;
            for (nint row = 0; row < _rows; row++)
            {
                sums[row + 1] = Narrow(length * (sum += double.CreateTruncating(values[row] * secants[row])));
            }
        }
    }

    private void Project<T>(int group, TValue* data, TValue* edges)
        where T : unmanaged, IRegister<T, TValue>
    {
        ReadOnlySpan<View> views = _views.AsSpan(group * ViewGroup, Math.Min(ViewGroup, _views.Length - group * ViewGroup));
        foreach (ref readonly View view in views)
        {
            new Span<TValue>(data + _layout.DataIndex(view.Index, 0), _layout.ViewStride).Clear();
        }

        Span<Shadow> shadows = stackalloc Shadow[Tile * Tile];
        for (int tile = 0; tile < Tiles * Tiles; tile++)
        {
            foreach (ref readonly View view in views)
            {
                TValue* detector = data + _layout.DataIndex(view.Index, view.Detector(0));
                nint cellStride = view.IsReversed ? -_layout.DataDepth : _layout.DataDepth;
                for (int first = 0, count = Cast(view, tile, shadows); first < count; first += Batch)
                {
                    ProjectBatch<T>(shadows[first..Math.Min(first + Batch, count)], edges, detector, cellStride);
                }
            }
        }

        foreach (ref readonly View view in views)
        {
            for (int cell = 0; cell < _scan.Detectors; cell++)
            {
                TValue* values = data + _layout.DataIndex(view.Index, view.Detector(cell));
                TValue* secants = _secants.Pointer + _layout.DataIndex(0, view.Detector(cell));
                T length = T.Broadcast(Narrow(view.PathLength(cell)));
                for (nint row = 0; row < _layout.DataDepth; row += T.Count)
                {
                    T.Store(values + row, length * T.Load(secants + row) * T.Load(values + row));
                }
            }
        }
    }

    private void ProjectBatch<T>(ReadOnlySpan<Shadow> shadows, TValue* edges, TValue* detector, nint cellStride)
        where T : unmanaged, IRegister<T, TValue>
    {
        var (start, count) = RowsUnder(shadows, T.Count);
        count = (count + T.Count - 1) & -T.Count;
        nint stride = ColumnLength(_layout);
        for (int i = 0; i < shadows.Length; i++)
        {
            ref readonly Shadow shadow = ref shadows[i];
            TValue* sums = _sums.Pointer + ((long)shadow.Row * Size + shadow.Column) * _sliceStride;
            double first = _sliceLevel + (start - _rowLevel) * shadow.Step;
            ColumnKernels<T, TValue>.Resample(sums, _slices, first, shadow.Step, edges + i * stride, count + 1, adds: false);
        }

        for (int i = 0; i < shadows.Length; i++)
        {
            ColumnKernels<T, TValue>.Spread(edges + i * stride, count, shadows[i], detector + start, cellStride);
        }
    }

    private void BackProjectBatch<T>(ReadOnlySpan<Shadow> shadows, TValue* sums, TValue* mixed, TValue* totals)
        where T : unmanaged, IRegister<T, TValue>
    {
        var (start, count) = !_scan.IsCone ? (0, _rows) : RowsUnder(shadows, T.Count);
        nint stride = ColumnLength(_layout);
        for (int i = 0; i < shadows.Length; i++)
        {
            double factor = _scan.IsCone ? 1 : shadows[i].Scale;
            ColumnKernels<T, TValue>.Mix(sums + start, _rowStride, shadows[i], factor, mixed + i * stride, count + 1);
        }

        for (int i = 0; i < shadows.Length; i++)
        {
            ref readonly Shadow shadow = ref shadows[i];
            double step = _scan.IsCone ? shadow.Scale : 1, first = _scan.IsCone ? _rowLevel - start - _sliceLevel * step : 0;
            TValue* total = totals + ((shadow.Row & (Tile - 1)) * Tile + (shadow.Column & (Tile - 1))) * _sliceStride;
            ColumnKernels<T, TValue>.Resample(mixed + i * stride, count, first, step, total, _slices + 1, adds: true);
        }
    }

    private void BackProject<T>(int tile, TValue* image, TValue* totals)
        where T : unmanaged, IRegister<T, TValue>
    {
        // Running sums are differenced after this many views, before they can lose digits.
        const int Stretch = 64;
        TValue* mixed = totals + Tile * Tile * _sliceStride;
        Span<Shadow> shadows = stackalloc Shadow[Tile * Tile];
        for (int v = 0; v < _views.Length; v++)
        {
            if (v % Stretch == 0)
            {
                new Span<TValue>(totals, Tile * Tile * _sliceStride).Clear();
            }

            TValue* sums = _sums.Pointer + (long)v * _scan.Detectors * _rowStride;
            for (int first = 0, count = Cast(_views[v], tile, shadows); first < count; first += Batch)
            {
                BackProjectBatch<T>(shadows[first..Math.Min(first + Batch, count)], sums, mixed, totals);
            }

            if (v % Stretch == Stretch - 1 || v == _views.Length - 1)
            {
                AddDifferences(tile, totals, image, isFirst: v < Stretch);
            }
        }
    }

    private void AddDifferences(int tile, TValue* totals, TValue* image, bool isFirst)
    {
        for (int i = 0; i < Tile * Tile; i++, totals += _sliceStride)
        {
            int row = tile / Tiles * Tile + i / Tile, column = tile % Tiles * Tile + i % Tile;
            TValue* values = image + _layout.ImageIndex(row, column);
            for (nint k = 0; k < _slices && row < Size && column < Size; k++)
            {
                values[k] = (isFirst ? TValue.Zero : values[k]) + (totals[k + 1] - totals[k]);
            }
        }
    }

    /// <summary>Finds the shadows of a tile's columns that fall on the detector, and returns their number.</summary>
    private int Cast(in View view, int tile, Span<Shadow> shadows)
    {
        var (firstLine, firstPixel) = view.CrossesColumns ? (tile % Tiles, tile / Tiles) : (tile / Tiles, tile % Tiles);
        var (sin, cos) = _turns[view.Index];
        double middle = (Size - 1) / 2.0, source = _scan.SourceToAxis / _scan.PixelSize, detector = _scan.SourceToDetector / _scan.Pitch;
        double* edges = stackalloc double[6 * Tile], scales = edges + 2 * Tile, steps = scales + 2 * Tile;
        int count = 0;
        for (int line = firstLine * Tile; line < Math.Min(firstLine * Tile + Tile, Size); line++)
        {
            var (start, end) = _chords[line];
            start = Math.Max(start, firstPixel * Tile);
            end = Math.Min(end, firstPixel * Tile + Tile);
            if (start >= end)
            {
                continue;
            }

            // The divisions are made in registers, since every rank of a split cone makes them all, however few its slices.
            EdgeMap map = view.Invert(line);
            var (depth, rate) = view.CrossesColumns
                ? (source - (line - middle) * sin + middle * cos, -cos)
                : (source + middle * sin + (middle - line) * cos, -sin);
            for (int i = 0; i <= end - start; i += Vector<double>.Count)
            {
                Vector<double> u = Vector<double>.Indices + new Vector<double>(start + i), depths = new Vector<double>(depth) + rate * u;
                map.BentAt(u, _scan.Detectors).Store(edges + i);
                (new Vector<double>(detector) / depths).Store(scales + i);
                (1 / detector * depths).Store(steps + i);
            }

            for (int i = 0; i < end - start; i++)
            {
                var (row, column) = view.CrossesColumns ? (start + i, line) : (line, start + i);
                shadows[count] = new(row, column, edges[i], edges[i + 1], scales[i], steps[i]);
                count += edges[i + 1] > edges[i] ? 1 : 0;
            }
        }

        return count;
    }

    private void Run<T>(ConePhase phase, int chunk, int worker, TValue* values)
        where T : unmanaged, IRegister<T, TValue>
    {
        switch (phase)
        {
            case ConePhase.SumColumns:
                SumColumns(chunk, values);
                break;
            case ConePhase.Project:
                Project<T>(chunk, values, (TValue*)_scratch[worker]);
                break;
            case ConePhase.SumViews:
                SumView(chunk, values);
                break;
            default:
                BackProject<T>(chunk, values, (TValue*)_scratch[worker]);
                break;
        }
    }

    private readonly struct PhaseJob(ConeProjector<TValue> projector, ConePhase phase, TValue* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            if (typeof(TValue) == typeof(double))
            {
                Unsafe.As<ConeProjector<double>>(projector).Run<T>(phase, chunk, worker, (double*)values);
            }
            else if (Simd.IsWide)
            {
                Unsafe.As<ConeProjector<float>>(projector).Run<Singles512>(phase, chunk, worker, (float*)values);
            }
            else
            {
                Unsafe.As<ConeProjector<float>>(projector).Run<SinglesNative>(phase, chunk, worker, (float*)values);
            }
        }
    }
}
