using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>Room for a number of long vectors, such as a Krylov basis, with the two products that Gram–Schmidt needs.</summary>
internal sealed unsafe class VectorStack : IDisposable
{
    private readonly WorkerTeam _team;
    private readonly AlignedBuffer<double> _vectors;
    private readonly AlignedBuffer<double> _partials;
    private readonly Chunks _chunks;
    private readonly int _stride;
    private long _committed;

    public VectorStack(int capacity, int length, WorkerTeam team)
    {
        _team = team;
        _chunks = new Chunks(length);
        _stride = Simd.OddStride(length);
        _vectors = new((long)capacity * _stride);
        _partials = new((long)capacity * _chunks.Count);
        Capacity = capacity;
        Length = length;
    }

    public int Capacity { get; }

    public int Length { get; }

    public Span<double> this[int index] => _vectors.Slice((long)index * _stride, Length);

    public static long BytesPerVector(int length) => sizeof(double) * ((long)Simd.OddStride(length) + new Chunks(length).Count);

    /// <summary>
    /// Has the system supply the pages of the next vector to be written, a page for each worker at a time. Left to the kernels,
    /// the workers would all fault on the same page, and wait while it is cleared.
    /// </summary>
    public void Commit(int index)
    {
        const int PageLength = HugePages.Size / sizeof(double);
        long start = Math.Max(_committed, (long)index * _stride), end = (index + 1L) * _stride;
        if (start < end)
        {
            long first = (start + PageLength - 1) / PageLength;
            long wanted = Simd.RoundUp((int)Math.Max(0, (end + PageLength - 1) / PageLength - first), _team.ThreadCount);
            int pages = (int)Math.Min(wanted, (_vectors.Length + PageLength - 1) / PageLength - first);
            _team.Run(new TouchJob(_vectors.Pointer + first * PageLength, PageLength), pages);
            _committed = Math.Max(end, (first + pages) * PageLength);
        }
    }

    /// <summary>dots[j] = vector j · x, for the first dots.Length vectors.</summary>
    public void Project(ReadOnlySpan<double> x, Span<double> dots)
    {
        Require.Length(x, Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dots.Length, Capacity);
        fixed (double* px = x)
        {
            _team.Run(new ProjectJob(this, dots.Length, px), _chunks.Count);
        }

        dots.Clear();
        for (int chunk = 0; chunk < _chunks.Count; chunk++)
        {
            TensorPrimitives.Add(dots, _partials.Slice((long)chunk * dots.Length, dots.Length), dots);
        }
    }

    /// <summary>sum += Σ weights[j] × vector j.</summary>
    public void Accumulate(ReadOnlySpan<double> weights, Span<double> sum)
    {
        Require.Length(sum, Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(weights.Length, Capacity);
        fixed (double* pw = weights, ps = sum)
        {
            _team.Run(new AccumulateJob(this, weights.Length, pw, ps), _chunks.Count);
        }
    }

    public void Dispose()
    {
        _vectors.Dispose();
        _partials.Dispose();
    }

    private readonly struct TouchJob(double* first, long stride) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => first[chunk * stride] = 0;
    }

    private readonly struct ProjectJob(VectorStack stack, int count, double* x) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            int start = stack._chunks.Start(chunk);
            double* dots = stack._partials.Pointer + (long)chunk * count;
            RowKernels.Dots<T>(stack._vectors.Pointer + start, stack._stride, count, x + start, stack._chunks.Length(chunk), dots);
        }
    }

    private readonly struct AccumulateJob(VectorStack stack, int count, double* weights, double* sum) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            int start = stack._chunks.Start(chunk);
            double* vectors = stack._vectors.Pointer + start;
            RowKernels.Accumulate<T>(vectors, stack._stride, count, weights, stack._chunks.Length(chunk), sum + start);
        }
    }
}
