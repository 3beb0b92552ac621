namespace Pnt.Solver;

/// <summary>SplitMix64. It is a struct, and gives the same numbers on every platform and runtime.</summary>
internal struct SeededRandom(long seed)
{
    private ulong _state = (ulong)seed;

    public SeededRandom(int seed, RandomStream stream)
        : this(((long)stream << 32) + (uint)seed) => _state = Next();

    public void FillSigns(Span<double> values)
    {
        const ulong One = 0x3FF0000000000000;
        for (; !values.IsEmpty; values = values[Math.Min(64, values.Length)..])
        {
            ulong bits = Next();
            foreach (ref double value in values[..Math.Min(64, values.Length)])
            {
                value = BitConverter.UInt64BitsToDouble(One | (bits << 63));
                bits >>= 1;
            }
        }
    }

    public void FillNormal(Span<double> values)
    {
        // Box–Muller.
        for (int i = 0; i < values.Length; i += 2)
        {
            double radius = Math.Sqrt(-2 * Math.Log(1 - NextUnit()));
            var (sin, cos) = double.SinCosPi(2 * NextUnit());
            values[Math.Min(i + 1, values.Length - 1)] = radius * sin;
            values[i] = radius * cos;
        }
    }

    private double NextUnit() => (Next() >> 11) * (1.0 / (1UL << 53));

    private ulong Next()
    {
        ulong z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
