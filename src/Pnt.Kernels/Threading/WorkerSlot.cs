using System.Runtime.InteropServices;

namespace Pnt.Kernels;

/// <summary>What a worker shares with the rest of its team, on cache lines of its own.</summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal struct WorkerSlot
{
    public const int Idle = 0;
    public const int Posted = 1;
    public const int Running = 2;

    [FieldOffset(64)]
    public int State;

    [FieldOffset(68)]
    public int IsAsleep;

    /// <summary>The next unclaimed chunk of this worker's share.</summary>
    [FieldOffset(128)]
    public int Next;

    [FieldOffset(132)]
    public int End;
}
