namespace Pnt.Kernels;

/// <summary>An <see cref="IJob"/> in single precision.</summary>
internal interface ISinglesJob
{
    void Run<T>(int chunk, int worker)
        where T : unmanaged, ISingles<T>;
}
