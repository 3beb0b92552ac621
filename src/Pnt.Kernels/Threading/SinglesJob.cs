namespace Pnt.Kernels;

/// <summary>Runs a job on the registers of singles that are as wide as those of doubles.</summary>
internal readonly struct SinglesJob<TJob>(TJob job) : IJob
    where TJob : struct, ISinglesJob
{
    public void Run<T>(int chunk, int worker)
        where T : unmanaged, ILanes<T>
    {
        if (Simd.IsWide)
        {
            job.Run<Singles512>(chunk, worker);
        }
        else
        {
            job.Run<SinglesNative>(chunk, worker);
        }
    }
}
