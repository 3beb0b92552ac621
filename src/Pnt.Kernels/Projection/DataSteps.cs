namespace Pnt.Kernels;

/// <summary>
/// The data's half of a primal-dual step for ½ Σ p (A x + g − b)², where p is a datum's precision over the typical one, and g is an offset
/// of each detector.
/// </summary>
internal sealed unsafe class DataSteps : IDisposable
{
    // A chunk is this many values of every view.
    private const int Width = 8 * ScanLayout.Block;

    private readonly ScanLayout _layout;
    private readonly WorkerTeam _team;
    private readonly AlignedBuffer<float> _arrays;

    public DataSteps(ScanLayout layout, WorkerTeam team)
    {
        _layout = layout;
        _team = team;
        _arrays = new AlignedBuffer<float>(BytesFor(layout) / sizeof(float)).Cleared();
    }

    public float* Data => _arrays.Pointer;

    /// <summary>0 for a datum that is left out.</summary>
    public float* Precisions => Data + _layout.DataLength;

    public float* Dual => Precisions + _layout.DataLength;

    /// <summary>The caller puts A x here before each step.</summary>
    public float* Work => Dual + _layout.DataLength;

    /// <summary>One view of offsets g.</summary>
    public float* Offsets => Work + _layout.DataLength;

    /// <summary>The variance of each offset's prior, over that of a typical datum.</summary>
    public float* OffsetVariances => Offsets + _layout.ViewStride;

    /// <summary>The most that each offset may be in size.</summary>
    public float* OffsetLimits => OffsetVariances + _layout.ViewStride;

    /// <summary>Each detector's share of the sum of squares, at the latest step.</summary>
    private float* Misfits => OffsetLimits + _layout.ViewStride;

    public static long BytesFor(ScanLayout layout) => sizeof(float) * 4 * (layout.DataLength + layout.ViewStride);

    /// <summary>
    /// Moves the offsets, and leaves in the work the direction for the dual y. That is A x + g − b − y / p, scaled by p where p is below 1,
    /// so that one step length is safe for all data.
    /// </summary>
    public void Step(double offsetStep) =>
        _team.RunSingles(new StepJob(this, (float)offsetStep), Simd.DivideUp(_layout.ViewStride, Width));

    /// <summary>Σ p (A x + g − b)² of one lane, at the latest step.</summary>
    public double MisfitOf(int lane)
    {
        double sum = 0;
        for (int i = lane; i < _layout.ViewStride; i += _layout.Lanes)
        {
            sum += Misfits[i];
        }

        return sum;
    }

    public void Dispose() => _arrays.Dispose();

    private readonly struct StepJob(DataSteps steps, float offsetStep) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            nint stride = steps._layout.ViewStride, length = (nint)steps._layout.DataLength;
            nint start = chunk * Width, width = Math.Min(Width, stride - start);
            float* ahead = stackalloc float[Width], misfits = steps.Misfits + start;
            new Span<float>(ahead, Width).Clear();
            new Span<float>(misfits, (int)width).Clear();
            for (float* dual = steps.Dual + start; offsetStep > 0 && dual < steps.Work; dual += stride)
            {
                for (nint i = 0; i < width; i += T.Count)
                {
                    T.Store(ahead + i, T.Load(ahead + i) + T.Load(dual + i));
                }
            }

            T one = T.Broadcast(1), step = T.Broadcast(offsetStep);
            for (nint i = 0; offsetStep > 0 && i < width; i += T.Count)
            {
                T old = T.Load(steps.Offsets + start + i), variance = T.Load(steps.OffsetVariances + start + i);
                T limit = T.Load(steps.OffsetLimits + start + i);
                T moved = T.Clamp((old - step * T.Load(ahead + i)) * variance / (variance + step), default(T) - limit, limit);
                T.Store(steps.Offsets + start + i, moved);
                T.Store(ahead + i, moved + (moved - old));
            }

            for (float* data = steps.Data + start; data < steps.Precisions; data += stride)
            {
                float* precisions = data + length, dual = precisions + length, work = dual + length;
                for (nint i = 0; i < width; i += T.Count)
                {
                    T precision = T.Load(precisions + i), miss = T.Load(work + i) + T.Load(ahead + i) - T.Load(data + i);
                    T.Store(work + i, (precision * miss - T.Load(dual + i)) / T.Max(precision, one));
                    T.Store(misfits + i, T.MultiplyAdd(precision * miss, miss, T.Load(misfits + i)));
                }
            }
        }
    }
}
