namespace Pnt.Perf;

/// <summary>What the machine can do on all cores, measured in the same run as everything that is compared with it.</summary>
internal static unsafe class MachineLimits
{
    public const string Peak = "fma-peak";
    public const string Bandwidth = "memory-bandwidth";

    /// <summary>Doubles in an array that no cache holds.</summary>
    public const int OutOfCache = 1 << 26;

    private const int ChunksPerThread = 16;
    private const int Rounds = 20_000;

    // Enough independent sums to hide the latency of two multiply-add units, and few enough for 16 registers.
    private const int Chains = 12;

    public static Case[] Cases => [new(Peak, Peak, MultiplyAdds), new(Bandwidth, Bandwidth, Reads)];

    private static int ChunkCount => ChunksPerThread * WorkerTeam.Shared.ThreadCount;

    private static Workload MultiplyAdds()
    {
        AlignedBuffer<double> values = Case.RandomVector(ChunkCount * Chains * Simd.Line);
        return new(
            () => WorkerTeam.Shared.Run(new PeakJob(values.Pointer), ChunkCount),
            2.0 * Simd.Lanes * Chains * Rounds * ChunkCount,
            values);
    }

    private static Workload Reads()
    {
        AlignedBuffer<double> values = Case.RandomVector(OutOfCache);
        return new(() => WorkerTeam.Shared.Run(new ReadJob(values.Pointer, OutOfCache / ChunkCount), ChunkCount), values.Bytes, values);
    }

    private readonly struct PeakJob(double* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* p = values + chunk * Chains * Simd.Line;
            T x = T.Load(p), y = T.Broadcast(1e-9);
            T s0 = x, s1 = T.Load(p + 8), s2 = T.Load(p + 16), s3 = T.Load(p + 24), s4 = T.Load(p + 32), s5 = T.Load(p + 40);
            T s6 = T.Load(p + 48), s7 = T.Load(p + 56), s8 = T.Load(p + 64), s9 = T.Load(p + 72), sa = T.Load(p + 80), sb = T.Load(p + 88);
            for (int round = 0; round < Rounds; round++)
            {
                s0 = T.MultiplyAdd(x, y, s0);
                s1 = T.MultiplyAdd(x, y, s1);
                s2 = T.MultiplyAdd(x, y, s2);
                s3 = T.MultiplyAdd(x, y, s3);
                s4 = T.MultiplyAdd(x, y, s4);
                s5 = T.MultiplyAdd(x, y, s5);
                s6 = T.MultiplyAdd(x, y, s6);
                s7 = T.MultiplyAdd(x, y, s7);
                s8 = T.MultiplyAdd(x, y, s8);
                s9 = T.MultiplyAdd(x, y, s9);
                sa = T.MultiplyAdd(x, y, sa);
                sb = T.MultiplyAdd(x, y, sb);
            }

            T.Store(p + 8, y * (s0 + s1 + s2 + s3 + s4 + s5 + s6 + s7 + s8 + s9 + sa + sb));
        }
    }

    /// <summary>Sums four streams at once, which draws more from memory than one does.</summary>
    private readonly struct ReadJob(double* values, int length) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            nint quarter = (length / (4 * Simd.Line) - 1 | 1) * Simd.Line;
            double* start = values + (long)chunk * length / Simd.Line * Simd.Line;
            T s0 = default, s1 = default, s2 = default, s3 = default;
            for (double* p = start; p < start + quarter; p += T.Count)
            {
                s0 += T.Load(p);
                s1 += T.Load(p + quarter);
                s2 += T.Load(p + 2 * quarter);
                s3 += T.Load(p + 3 * quarter);
            }

            T.Store(start, T.Broadcast(1e-9) * (s0 + s1 + s2 + s3));
        }
    }
}
