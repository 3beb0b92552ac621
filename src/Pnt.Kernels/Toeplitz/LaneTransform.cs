namespace Pnt.Kernels;

/// <summary>
/// A discrete Fourier transform of a different sequence in each lane, in place, so that no butterfly needs a shuffle.
/// The spectrum is left in digit-reversed order, which a convolution does not mind and the inverse expects.
/// </summary>
internal sealed unsafe class LaneTransform
{
    // From this length down, a sequence fits the first-level cache, and one call sweeps all its parts at once.
    private const int CachedLength = 160;

    private readonly int[] _radices;
    private readonly double[][] _twiddles;

    public LaneTransform(int length)
    {
        Length = length;
        _radices = Factor(length) ?? throw new ArgumentException("The length must have no prime factor above 5.", nameof(length));
        _twiddles = new double[_radices.Length][];
        for (int stage = 0, size = length; stage < _radices.Length; size /= _radices[stage++])
        {
            int radix = _radices[stage];
            double[] table = _twiddles[stage] = new double[size / radix * (radix - 1) * Butterflies.TwiddleLength];
            for (int i = 0; i < size / radix * (radix - 1); i++)
            {
                var (sin, cos) = double.SinCosPi(2.0 * (i / (radix - 1)) * (i % (radix - 1) + 1) / size);
                ((ReadOnlySpan<double>)[cos, sin, -sin]).CopyTo(table.AsSpan(i * Butterflies.TwiddleLength));
            }
        }
    }

    public int Length { get; }

    /// <summary>The quickest length to transform that is at least as long as needed.</summary>
    public static int LengthFor(int needed)
    {
        int best = 0;
        for (int length = needed; best == 0 || length < needed * 1.2; length++)
        {
            if (CanTransform(length) && (best == 0 || CostOf(length) < CostOf(best)))
            {
                best = length;
            }
        }

        return best;
    }

    public static bool CanTransform(int length)
    {
        length >>= int.TrailingZeroCount(length);
        for (int prime = 3; prime <= 5; prime += 2)
        {
            while (length > 1 && length % prime == 0)
            {
                length /= prime;
            }
        }

        return length == 1;
    }

    /// <summary>Estimated cycles for one transform, with the passes that fill and drain it.</summary>
    public static double CostOf(int length) => length * (4 + Factor(length)!.Sum(radix => radix == 5 ? 3.2 : 2.4));

    /// <summary>Where the forward transform leaves a frequency.</summary>
    public int PositionOf(int frequency)
    {
        int position = 0;
        int size = Length;
        foreach (int radix in _radices)
        {
            size /= radix;
            position += frequency % radix * size;
            frequency /= radix;
        }

        return position;
    }

    /// <summary>The frequency that the forward transform leaves at each position.</summary>
    public int[] Frequencies()
    {
        int[] frequencies = new int[Length];
        for (int frequency = 0; frequency < Length; frequency++)
        {
            frequencies[PositionOf(frequency)] = frequency;
        }

        return frequencies;
    }

    /// <summary>Transforms the elements that lie <paramref name="stride"/> doubles apart.</summary>
    public void Forward<T>(double* data, nint stride)
        where T : unmanaged, ILanes<T> => Forward<T>(data, stride, 0, Length, 1);

    /// <summary>Undoes <see cref="Forward{T}(double*, nint)"/>, but for a factor of the length.</summary>
    public void Inverse<T>(double* data, nint stride)
        where T : unmanaged, ILanes<T> => Inverse<T>(data, stride, 0, Length, 1);

    private static int[]? Factor(int length)
    {
        List<int> radices = [];
        foreach (int radix in (ReadOnlySpan<int>)[5, 4, 3, 2])
        {
            for (; length % radix == 0; length /= radix)
            {
                radices.Add(radix);
            }
        }

        return length == 1 ? [.. radices] : null;
    }

    private void Forward<T>(double* data, nint stride, int stage, int size, int count)
        where T : unmanaged, ILanes<T>
    {
        if (size == 1)
        {
            return;
        }

        int radix = _radices[stage];
        Butterflies.Sweep<T, Butterflies.Forward>(data, stride, radix, size / radix, count, _twiddles[stage]);
        var (calls, each) = size > CachedLength ? (radix, 1) : (1, count * radix);
        for (int part = 0; part < calls; part++)
        {
            Forward<T>(data + part * (size / radix) * stride, stride, stage + 1, size / radix, each);
        }
    }

    private void Inverse<T>(double* data, nint stride, int stage, int size, int count)
        where T : unmanaged, ILanes<T>
    {
        if (size == 1)
        {
            return;
        }

        int radix = _radices[stage];
        var (calls, each) = size > CachedLength ? (radix, 1) : (1, count * radix);
        for (int part = 0; part < calls; part++)
        {
            Inverse<T>(data + part * (size / radix) * stride, stride, stage + 1, size / radix, each);
        }

        Butterflies.Sweep<T, Butterflies.Inverse>(data, stride, radix, size / radix, count, _twiddles[stage]);
    }
}
