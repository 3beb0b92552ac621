namespace Pnt.Kernels;

/// <summary>A cut of a vector into chunks of whole cache lines that depends on its length alone.</summary>
internal readonly struct Chunks
{
    /// <summary>Enough for any team, and few enough for the partial sums to fit on the stack.</summary>
    public const int MaxCount = 256;

    // A smaller chunk costs more to hand out than to run.
    private const int MinSize = 2048;

    private readonly int _length;
    private readonly int _size;

    public Chunks(int length)
    {
        _length = length;
        _size = Math.Max(MinSize, Simd.RoundUp(Simd.DivideUp(length, MaxCount), 8 * Simd.Line));
        Count = Simd.DivideUp(length, _size);
    }

    public int Count { get; }

    public int Start(int chunk) => chunk * _size;

    public int Length(int chunk) => Math.Min(_size, _length - Start(chunk));
}
