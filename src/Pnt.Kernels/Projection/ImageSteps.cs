namespace Pnt.Kernels;

/// <summary>
/// The image's half of a primal-dual step for the total variation, within a scan's disc. That disc must leave a border of one pixel. A
/// cone's slices are coupled, and a stack's are not.
/// </summary>
internal sealed unsafe class ImageSteps : IDisposable
{
    private readonly ScanLayout _layout;
    private readonly WorkerTeam _team;
    private readonly AlignedBuffer<float> _arrays;
    private readonly AlignedBuffer<float> _patterns;
    private readonly int _period;

    public ImageSteps(ScanLayout layout, WorkerTeam team)
    {
        _layout = layout;
        _team = team;
        _period = Math.Max(layout.Depth, ScanLayout.Block);
        _arrays = new AlignedBuffer<float>(ArrayCount(layout) * layout.ImageLength).Cleared();
        _patterns = new AlignedBuffer<float>(3L * _period).Cleared();
        _patterns.Slice(2L * _period, layout.Scan.IsCone ? Math.Max(layout.Held.Count - 1, 0) : 0).Fill(1);
    }

    public float* Image => _arrays.Pointer;

    /// <summary>The image, moved on by its latest step once more.</summary>
    public float* Ahead => Image + _layout.ImageLength;

    /// <summary>The slope of the data's term, which the caller sets before each step.</summary>
    public float* Slope => Ahead + _layout.ImageLength;

    /// <summary>The dual of the differences along the rows, down the columns, and through any volume.</summary>
    private float* Field => Slope + _layout.ImageLength;

    public static long BytesFor(ScanLayout layout) => sizeof(float) * (ArrayCount(layout) * layout.ImageLength + 3L * layout.RowStride);

    public void SetBounds(int lane, double low, double high)
    {
        int count = _layout.Lanes == 1 ? _period : 1;
        _patterns.Slice(lane, count).Fill((float)low);
        _patterns.Slice(_period + lane, count).Fill((float)high);

        // A volume's padding stays 0.
        for (int k = _layout.Held.Count; _layout.Scan.IsCone && k < _period; k++)
        {
            _patterns.Pointer[k] = _patterns.Pointer[_period + k] = 0;
        }
    }

    public void Clear() => _arrays.Cleared();

    /// <summary>Moves the dual up the differences, within the unit ball, and then the image down both slopes.</summary>
    public void Step(double dualStep, double step)
    {
        int chunks = _layout.Scan.Size - 1;
        _team.RunSingles(new StepJob(this, isDual: true, (float)dualStep), chunks);
        _team.RunSingles(new StepJob(this, isDual: false, (float)step), chunks);
    }

    /// <summary>The squared sizes of a lane's latest step and of its image, from a few rows.</summary>
    public (double Change, double Size) ChangeOf(int lane)
    {
        const int Rows = 8;
        double change = 0, size = 0;
        Interval own = _layout.Scan.IsCone ? new(_layout.Slices.Start - _layout.Held.Start, _layout.Slices.Count) : new(lane, 1);
        for (int part = 1; part <= Rows; part++)
        {
            float* x = Image + _layout.ImageIndex(part * _layout.Scan.Size / (Rows + 1), 0), ahead = x + _layout.ImageLength;
            for (int column = 0; column < _layout.Scan.Size; column++)
            {
                for (int i = column * _layout.Depth + own.Start, end = i + own.Count; i < end; i++)
                {
                    change += (double)(ahead[i] - x[i]) * (ahead[i] - x[i]);
                    size += (double)x[i] * x[i];
                }
            }
        }

        return (change, size);
    }

    public void Dispose()
    {
        _arrays.Dispose();
        _patterns.Dispose();
    }

    private static int ArrayCount(ScanLayout layout) => layout.Scan.IsCone ? 6 : 5;

    private void MoveDual<T>(int row, T step)
        where T : unmanaged, ISingles<T>
    {
        var (start, end) = _layout.Scan.Chord(row, 2);
        nint depth = _layout.Depth, stride = _layout.RowStride, length = (nint)_layout.ImageLength, period = _period;
        float* x = Ahead + row * stride, across = Field + row * stride, down = across + length, through = down + length;
        float* hasNext = _patterns.Pointer + 2 * period;
        T one = T.Broadcast(1);
        bool isVolume = _layout.Scan.IsCone;
        for (nint i = (start - 1) * depth, k = 0; i < end * depth && start < end; i += T.Count, k = k + T.Count == period ? 0 : k + T.Count)
        {
            T here = T.Load(x + i);
            T a = T.MultiplyAdd(step, T.Load(x + i + depth) - here, T.Load(across + i));
            T b = T.MultiplyAdd(step, T.Load(x + i + stride) - here, T.Load(down + i));
            T c = isVolume ? T.Load(hasNext + k) * T.MultiplyAdd(step, T.Load(x + i + 1) - here, T.Load(through + i)) : default;
            T shrink = one / T.Max(one, T.Sqrt(T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, c * c))));
            T.Store(across + i, shrink * a);
            T.Store(down + i, shrink * b);
            if (isVolume)
            {
                T.Store(through + i, shrink * c);
            }
        }
    }

    private void MoveImage<T>(int row, T step)
        where T : unmanaged, ISingles<T>
    {
        var (start, end) = _layout.Scan.Chord(row);
        nint depth = _layout.Depth, stride = _layout.RowStride, length = (nint)_layout.ImageLength, period = _period, i = start * depth;
        float* x = Image + row * stride, ahead = x + length, slope = ahead + length;
        float* across = slope + length, down = across + length, through = down + length, low = _patterns.Pointer, high = low + period;
        bool isVolume = _layout.Scan.IsCone;
        for (nint k = 0; i < end * depth; i += T.Count, k = k + T.Count == period ? 0 : k + T.Count)
        {
            T pull = T.Load(across + i) - T.Load(across + i - depth) + (T.Load(down + i) - T.Load(down + i - stride));
            pull = isVolume ? pull + (T.Load(through + i) - T.Load(through + i - 1)) : pull;
            T old = T.Load(x + i), moved = T.Clamp(T.MultiplyAdd(step, pull - T.Load(slope + i), old), T.Load(low + k), T.Load(high + k));
            T.Store(x + i, moved);
            T.Store(ahead + i, moved + (moved - old));
        }

        // The last register of a single slice runs past the disc.
        while (--i >= end * depth)
        {
            x[i] = ahead[i] = 0;
        }
    }

    private readonly struct StepJob(ImageSteps steps, bool isDual, float step) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            if (isDual)
            {
                steps.MoveDual(chunk, T.Broadcast(step));
            }
            else
            {
                steps.MoveImage(chunk, T.Broadcast(step));
            }
        }
    }
}
