using System.Runtime.InteropServices;

namespace Pnt.Kernels;

/// <summary>
/// All that a worker needs to start, close together and apart from the others', since each cache line costs a trip between cores.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal unsafe struct WorkerSlot
{
    public const int Idle = 0;
    public const int Posted = 1;
    public const int Running = 2;

    [FieldOffset(64)]
    public delegate*<void*, int, int, void> Invoke;

    [FieldOffset(72)]
    public void* Job;

    [FieldOffset(80)]
    public int State;

    [FieldOffset(84)]
    public int IsAsleep;

    /// <summary>The next unclaimed chunk of this worker's share.</summary>
    [FieldOffset(88)]
    public int Next;

    [FieldOffset(92)]
    public int End;

    [FieldOffset(96)]
    public int ActiveCount;
}
