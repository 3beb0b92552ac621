using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Pnt.Kernels;

/// <summary>
/// Compressed sparse rows. A hardware gather is slower than the loads it replaces, so the loops save loads in other ways: indices
/// come several to a word, and values in pairs. Long rows are padded with zeros to whole groups, which spares a mispredicted branch.
/// </summary>
internal sealed unsafe class SparseRows<TIndex> : RowMatrix
    where TIndex : unmanaged, IBinaryInteger<TIndex>
{
    private const int Group = 8;
    private const int MinPaddedAverage = 32;
    private const int PrefetchEntries = 256;
    private const int RowsPerCopy = 256;

    private readonly long[] _rowStarts;
    private readonly AlignedBuffer<TIndex> _indices;
    private readonly AlignedBuffer<double> _values;

    public SparseRows(int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, WorkerTeam team)
        : base(rowStarts.Length - 1, columns, team)
    {
        int multiple = values.Length / Rows >= MinPaddedAverage ? Group : 1;
        _rowStarts = new long[Rows + 1];
        for (int row = 0; row < Rows; row++)
        {
            _rowStarts[row + 1] = _rowStarts[row] + Simd.RoundUp(rowStarts[row + 1] - rowStarts[row], multiple);
        }

        _indices = new(_rowStarts[^1]);
        _values = new(_rowStarts[^1]);
        fixed (int* sourceStarts = rowStarts, sourceIndices = indices)
        fixed (double* sourceValues = values)
        {
            team.Run(new CopyJob(this, sourceStarts, sourceIndices, sourceValues), Simd.DivideUp(Rows, RowsPerCopy));
        }

        long[] entriesBefore = new long[Simd.DivideUp(Rows, RowKernels.Group) + 1];
        for (int group = 0; group < entriesBefore.Length; group++)
        {
            entriesBefore[group] = _rowStarts[Math.Min((long)group * RowKernels.Group, Rows)];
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
        double* values = _values.Pointer;
        TIndex* index = _indices.Pointer + _rowStarts[first];
        double* value = values + _rowStarts[first];
        for (int r = 0; r < count; r++)
        {
            double* end = values + _rowStarts[first + r + 1];
            Vector128<double> even = default, odd = default;
            for (; value + Group <= end; value += Group, index += Group)
            {
                FetchAhead(index, value);
                Columns4(index, out nuint a, out nuint b, out nuint c, out nuint d);
                even += Vector128.Load(value) * Pair(x + a, x + b);
                odd += Vector128.Load(value + 2) * Pair(x + c, x + d);
                Columns4(index + 4, out a, out b, out c, out d);
                even += Vector128.Load(value + 4) * Pair(x + a, x + b);
                odd += Vector128.Load(value + 6) * Pair(x + c, x + d);
            }

            double sum = Vector128.Sum(even + odd);
            for (; value < end; value++, index++)
            {
                sum += *value * x[nuint.CreateTruncating(*index)];
            }

            dots[r] = sum;
        }
    }

    protected override void Accumulate(int first, int count, double* weights, double* sum)
    {
        double* values = _values.Pointer;
        TIndex* index = _indices.Pointer + _rowStarts[first];
        double* value = values + _rowStarts[first];
        for (int r = 0; r < count; r++)
        {
            double* end = values + _rowStarts[first + r + 1];
            double weight = weights[r];
            for (; value + Group <= end; value += Group, index += Group)
            {
                FetchAhead(index, value);
                Columns4(index, out nuint a, out nuint b, out nuint c, out nuint d);
                sum[a] += weight * value[0];
                sum[b] += weight * value[1];
                sum[c] += weight * value[2];
                sum[d] += weight * value[3];
                Columns4(index + 4, out a, out b, out c, out d);
                sum[a] += weight * value[4];
                sum[b] += weight * value[5];
                sum[c] += weight * value[6];
                sum[d] += weight * value[7];
            }

            for (; value < end; value++, index++)
            {
                sum[nuint.CreateTruncating(*index)] += weight * *value;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchAhead(TIndex* index, double* value)
    {
        Prefetch.Near(value + PrefetchEntries);
        Prefetch.Near(index + 2 * PrefetchEntries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Pair(double* low, double* high) =>
        Sse2.IsSupported ? Sse2.LoadHigh(Sse2.LoadScalarVector128(low), high) : Vector128.Create(*low, *high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Columns4(TIndex* index, out nuint a, out nuint b, out nuint c, out nuint d)
    {
        if (sizeof(TIndex) == sizeof(ushort))
        {
            uint low = ((uint*)index)[0], high = ((uint*)index)[1];
            (a, b, c, d) = ((ushort)low, low >> 16, (ushort)high, high >> 16);
        }
        else
        {
            ulong low = ((ulong*)index)[0], high = ((ulong*)index)[1];
            (a, b, c, d) = ((uint)low, (nuint)(low >> 32), (uint)high, (nuint)(high >> 32));
        }
    }

    private readonly struct CopyJob(SparseRows<TIndex> matrix, int* starts, int* indices, double* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int row = chunk * RowsPerCopy; row < Math.Min(matrix.Rows, (chunk + 1L) * RowsPerCopy); row++)
            {
                int length = starts[row + 1] - starts[row], padded = (int)(matrix._rowStarts[row + 1] - matrix._rowStarts[row]);
                Span<TIndex> rowIndices = matrix._indices.Slice(matrix._rowStarts[row], padded);
                Span<double> rowValues = matrix._values.Slice(matrix._rowStarts[row], padded);
                TensorPrimitives.ConvertTruncating(new ReadOnlySpan<uint>(indices + starts[row], length), rowIndices);
                new ReadOnlySpan<double>(values + starts[row], length).CopyTo(rowValues);
                for (int i = length; i < padded; i++)
                {
                    // Padding goes to different columns, so that its updates do not wait for one another.
                    (rowIndices[i], rowValues[i]) = (TIndex.CreateTruncating(Math.Min(i - length, matrix.Columns - 1)), 0);
                }
            }
        }
    }
}
