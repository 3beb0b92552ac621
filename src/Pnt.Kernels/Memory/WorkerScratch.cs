namespace Pnt.Kernels;

/// <summary>
/// A block of doubles for each worker. It starts as zeros, because kernels compute on their padding, and stray denormal values
/// there would slow them down.
/// </summary>
internal sealed unsafe class WorkerScratch : IDisposable
{
    private readonly AlignedBuffer<double> _buffer;
    private readonly long _stride;

    public WorkerScratch(int workers, long length)
    {
        _stride = (length + Simd.Line - 1) / Simd.Line * Simd.Line;
        _buffer = new AlignedBuffer<double>(workers * _stride).Cleared();
    }

    public long Bytes => _buffer.Bytes;

    public double* this[int worker] => _buffer.Pointer + worker * _stride;

    public void Dispose() => _buffer.Dispose();
}
