namespace Pnt.Kernels;

/// <summary>
/// Work cut into chunks. What a chunk computes never depends on the worker that runs it, and the cut never depends on the
/// number of workers, so results have the same bits on any team.
/// </summary>
internal interface IJob
{
    /// <summary>Runs one chunk. The worker's number only picks its scratch memory.</summary>
    void Run<T>(int chunk, int worker)
        where T : unmanaged, ILanes<T>;
}
