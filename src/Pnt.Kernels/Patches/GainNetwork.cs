using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// Shrinks the 64 cosine coefficients of a patch, by gains that two hidden layers find from the logarithms of their sizes. The mean is
/// kept, and its place gives the patch's weight. Each lane has its own patch.
/// </summary>
internal sealed unsafe class GainNetwork
{
    public const int Size = Cosines.Length * Cosines.Length, Hidden = 48;

    /// <summary>The registers of patches that go through together. With four outputs, their sums fit in 16 registers.</summary>
    public const int Block = 3;

    public const int ValueCount = (3 * Size + Hidden + 2) * Hidden + 2 * Size;

    private const int Outputs = 4;
    private const float LeastSquare = 0.05f, LogScale = 0.25f, GainSwing = 0.7f, LeastWeight = 0.01f;

    private readonly float[] _first;
    private readonly float[] _context;
    private readonly float[] _firstBias;
    private readonly float[] _second;
    private readonly float[] _secondBias;
    private readonly float[] _last;
    private readonly float[] _lastBias;
    private readonly float[] _own;

    /// <summary>The values are in the order of the fields, with each matrix as [output, input].</summary>
    public GainNetwork(ReadOnlySpan<float> values)
    {
        Require.Length(values, ValueCount);
        _first = Packed(Take(ref values, Hidden * Size), Size);
        _context = Take(ref values, Hidden * Size);
        _firstBias = Take(ref values, Hidden);
        _second = Packed(Take(ref values, Hidden * Hidden), Hidden);
        _secondBias = Take(ref values, Hidden);
        _last = Packed(Take(ref values, Size * Hidden), Hidden);
        _lastBias = Take(ref values, Size);
        _own = Take(ref values, Size);
    }

    /// <summary>The singles of scratch for a block.</summary>
    public static int ScratchLength => (2 * Size + Hidden) * Block * Simd.SingleLanes;

    /// <summary>The first layer's bias, for what all the patches of a picture have in common.</summary>
    public void FindBias(ReadOnlySpan<double> context, Span<float> bias)
    {
        for (int unit = 0; unit < Hidden; unit++)
        {
            double sum = _firstBias[unit];
            for (int i = 0; i < Size; i++)
            {
                sum += _context[unit * Size + i] * context[i];
            }

            bias[unit] = (float)sum;
        }
    }

    /// <summary>The coefficients are [coefficient][block][lane], and the weights [block][lane].</summary>
    public void Shrink<T>(float* coefficients, float* bias, float* weights, float* scratch)
        where T : unmanaged, ISingles<T>
    {
        int width = Block * T.Count;
        float* sizes = scratch, raw = sizes + Size * width, hidden = raw + Size * width;
        for (int i = 0; i < Size * width; i += T.Count)
        {
            T square = T.Broadcast(LeastSquare), size = T.Broadcast(-127 * LogScale);
            T.AddProduct(ref square, T.Load(coefficients + i), T.Load(coefficients + i));
            T.AddProduct(ref size, T.Bits(square), T.Broadcast(LogScale / (1 << 23)));
            T.Store(sizes + i, i < width ? default : size);
        }

        fixed (float* first = _first, second = _second, secondBias = _secondBias, last = _last, lastBias = _lastBias)
        {
            Layer<T>(first, bias, sizes, Size, raw, Hidden, floor: 0);
            Layer<T>(second, secondBias, raw, Hidden, hidden, Hidden, floor: 0);
            Layer<T>(last, lastBias, hidden, Hidden, raw, Size, floor: float.MinValue);
        }

        T one = T.Broadcast(1);
        for (int i = 0; i < width; i += T.Count)
        {
            T root = one + T.Load(raw + i) / (one + T.Abs(T.Load(raw + i)));
            T.Store(weights + i, root * root + T.Broadcast(LeastWeight));
        }

        for (int coefficient = 1, i = width; coefficient < Size; coefficient++)
        {
            T own = T.Broadcast(_own[coefficient]);
            for (int end = i + width; i < end; i += T.Count)
            {
                T value = T.Load(raw + i), gain = T.Broadcast(0.5f);
                T.AddProduct(ref value, own, T.Load(sizes + i));
                T.AddProduct(ref gain, T.Broadcast(GainSwing), value / (one + T.Abs(value)));
                T.Store(coefficients + i, gain * T.Load(coefficients + i));
            }
        }
    }

    private static float[] Take(ref ReadOnlySpan<float> values, int count)
    {
        float[] taken = values[..count].ToArray();
        values = values[count..];
        return taken;
    }

    /// <summary>As [output / 4][input][output % 4], which is the order in which a layer reads it.</summary>
    private static float[] Packed(float[] matrix, int inputs)
    {
        float[] packed = new float[matrix.Length];
        for (int i = 0; i < matrix.Length; i++)
        {
            var (output, input) = Math.DivRem(i, inputs);
            packed[(output / Outputs * inputs + input) * Outputs + output % Outputs] = matrix[i];
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Layer<T>(float* matrix, float* bias, float* source, int inputs, float* target, int outputs, float floor)
        where T : unmanaged, ISingles<T>
    {
        int n = T.Count;
        for (float* end = bias + outputs; bias < end; bias += Outputs, target += Outputs * Block * n)
        {
            T a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
            T c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
            for (float* x = source, last = source + inputs * Block * n; x < last; x += Block * n, matrix += Outputs)
            {
                T x0 = T.Load(x), x1 = T.Load(x + n), x2 = T.Load(x + 2 * n);
                AddRow(ref a0, ref a1, ref a2, T.Broadcast(matrix[0]), x0, x1, x2);
                AddRow(ref b0, ref b1, ref b2, T.Broadcast(matrix[1]), x0, x1, x2);
                AddRow(ref c0, ref c1, ref c2, T.Broadcast(matrix[2]), x0, x1, x2);
                AddRow(ref d0, ref d1, ref d2, T.Broadcast(matrix[3]), x0, x1, x2);
            }

            T least = T.Broadcast(floor);
            StoreRow(target, T.Broadcast(bias[0]), least, a0, a1, a2);
            StoreRow(target + Block * n, T.Broadcast(bias[1]), least, b0, b1, b2);
            StoreRow(target + 2 * Block * n, T.Broadcast(bias[2]), least, c0, c1, c2);
            StoreRow(target + 3 * Block * n, T.Broadcast(bias[3]), least, d0, d1, d2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow<T>(ref T s0, ref T s1, ref T s2, T weight, T x0, T x1, T x2)
        where T : unmanaged, ISingles<T>
    {
        T.AddProduct(ref s0, weight, x0);
        T.AddProduct(ref s1, weight, x1);
        T.AddProduct(ref s2, weight, x2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreRow<T>(float* target, T bias, T least, T s0, T s1, T s2)
        where T : unmanaged, ISingles<T>
    {
        T.Store(target, T.Max(s0 + bias, least));
        T.Store(target + T.Count, T.Max(s1 + bias, least));
        T.Store(target + 2 * T.Count, T.Max(s2 + bias, least));
    }
}
