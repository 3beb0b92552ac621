namespace Pnt.IO;

/// <summary>Collects values in small blocks, so that they are never held more than twice.</summary>
internal sealed class ValueList(ReadOptions options)
{
    private const int BlockLength = 1 << 13;

    // The text of the cells may take this share of the memory limit before it is collected.
    private const double GarbageShare = 0.1;

    private readonly List<double[]> _blocks = [];
    private long _collected = GC.GetAllocatedBytesForCurrentThread();

    public int Count { get; private set; }

    public double this[int index] => _blocks[index / BlockLength][index % BlockLength];

    public void Add(double value)
    {
        if (Count % BlockLength == 0)
        {
            options.Admit(2.0 * (Count + BlockLength), "the table");
            CollectCells();
            _blocks.Add(new double[BlockLength]);
        }

        _blocks[^1][Count++ % BlockLength] = value;
    }

    /// <summary>The collector would wait for longer than a tight limit allows.</summary>
    private void CollectCells()
    {
        if (GC.GetAllocatedBytesForCurrentThread() - _collected > GarbageShare * options.MemoryLimit)
        {
            GC.Collect(0);
            _collected = GC.GetAllocatedBytesForCurrentThread();
        }
    }
}
