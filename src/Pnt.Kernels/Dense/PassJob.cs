namespace Pnt.Kernels;

/// <summary>Runs a pass in fixed chunks, and adds their sums in order.</summary>
internal readonly unsafe struct PassJob<TPass>(TPass pass, Chunks chunks, double* partials) : IJob
    where TPass : struct, IPass
{
    private const int SumCount = 3;

    public static (double First, double Second, double Third) Run(WorkerTeam team, TPass pass, int length)
    {
        var chunks = new Chunks(length);
        double* partials = stackalloc double[SumCount * Chunks.MaxCount];
        team.Run(new PassJob<TPass>(pass, chunks, partials), chunks.Count);

        (double First, double Second, double Third) sums = default;
        for (double* partial = partials; partial < partials + SumCount * chunks.Count; partial += SumCount)
        {
            sums.First += partial[0];
            sums.Second += partial[1];
            sums.Third += partial[2];
        }

        return sums;
    }

    public void Run<T>(int chunk, int worker)
        where T : unmanaged, ILanes<T>
    {
        TPass local = pass;
        nint i = chunks.Start(chunk);
        nint end = i + chunks.Length(chunk);
        T a0 = default, b0 = default, c0 = default, a1 = default, b1 = default, c1 = default;
        for (; i + 2 * T.Count <= end; i += 2 * T.Count)
        {
            local.Step(i, ref a0, ref b0, ref c0);
            local.Step(i + T.Count, ref a1, ref b1, ref c1);
        }

        LanesScalar a = new(T.Sum(a0 + a1)), b = new(T.Sum(b0 + b1)), c = new(T.Sum(c0 + c1));
        for (; i < end; i++)
        {
            local.Step(i, ref a, ref b, ref c);
        }

        LanesScalar.Store(partials + SumCount * chunk, a);
        LanesScalar.Store(partials + SumCount * chunk + 1, b);
        LanesScalar.Store(partials + SumCount * chunk + 2, c);
    }
}
