using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>Compressed sparse rows. The loops are scalar: a hardware gather is slower than the loads it replaces.</summary>
internal sealed unsafe class SparseRows<TIndex> : RowMatrix
    where TIndex : unmanaged, IBinaryInteger<TIndex>
{
    private readonly int[] _rowStarts;
    private readonly AlignedBuffer<TIndex> _indices;
    private readonly AlignedBuffer<double> _values;

    public SparseRows(int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, WorkerTeam team)
        : base(rowStarts.Length - 1, columns, team)
    {
        _rowStarts = rowStarts.ToArray();
        _indices = new(indices.Length);
        _values = new(values.Length);
        var chunks = new Chunks(values.Length);
        fixed (int* sourceIndices = indices)
        fixed (double* sourceValues = values)
        {
            team.Run(new CopyJob(this, chunks, sourceIndices, sourceValues), chunks.Count);
        }

        long[] entriesBefore = new long[Simd.DivideUp(Rows, RowKernels.Group) + 1];
        for (int group = 0; group < entriesBefore.Length; group++)
        {
            entriesBefore[group] = rowStarts[(int)Math.Min((long)group * RowKernels.Group, Rows)];
        }

        PlanBands(entriesBefore);
    }

    public override double Cost => 2.0 * _values.Length + 10.0 * Rows;

    public override long MatrixBytes => _indices.Bytes + _values.Bytes;

    public override long Bytes => base.Bytes + MatrixBytes;

    public override void Dispose()
    {
        base.Dispose();
        _indices.Dispose();
        _values.Dispose();
    }

    protected override void Dots(int first, int count, double* x, double* dots)
    {
        TIndex* index = _indices.Pointer + _rowStarts[first];
        double* value = _values.Pointer + _rowStarts[first];
        for (int r = 0; r < count; r++)
        {
            double* end = value + (_rowStarts[first + r + 1] - _rowStarts[first + r]);
            double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
            for (; value + 4 <= end; value += 4, index += 4)
            {
                s0 += value[0] * x[Column(index[0])];
                s1 += value[1] * x[Column(index[1])];
                s2 += value[2] * x[Column(index[2])];
                s3 += value[3] * x[Column(index[3])];
            }

            for (; value < end; value++, index++)
            {
                s0 += value[0] * x[Column(index[0])];
            }

            dots[r] = s0 + s1 + (s2 + s3);
        }
    }

    protected override void Accumulate(int first, int count, double* weights, double* sum)
    {
        TIndex* index = _indices.Pointer + _rowStarts[first];
        double* value = _values.Pointer + _rowStarts[first];
        for (int r = 0; r < count; r++)
        {
            double* end = value + (_rowStarts[first + r + 1] - _rowStarts[first + r]);
            double weight = weights[r];
            for (; value + 4 <= end; value += 4, index += 4)
            {
                Add(sum + Column(index[0]), weight, value[0]);
                Add(sum + Column(index[1]), weight, value[1]);
                Add(sum + Column(index[2]), weight, value[2]);
                Add(sum + Column(index[3]), weight, value[3]);
            }

            for (; value < end; value++, index++)
            {
                Add(sum + Column(index[0]), weight, value[0]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint Column(TIndex index) => typeof(TIndex) == typeof(ushort) ? (ushort)(object)index : (uint)(object)index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* target, double weight, double value) => *target = double.MultiplyAddEstimate(weight, value, *target);

    private readonly struct CopyJob(SparseRows<TIndex> matrix, Chunks chunks, int* indices, double* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            int start = chunks.Start(chunk);
            int length = chunks.Length(chunk);
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<uint>(indices + start, length), matrix._indices.Slice(start, length));
            new ReadOnlySpan<double>(values + start, length).CopyTo(matrix._values.Slice(start, length));
        }
    }
}
