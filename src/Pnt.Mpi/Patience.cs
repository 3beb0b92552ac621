using System.Diagnostics;

namespace Pnt.Mpi;

/// <summary>A wait that spins at first, then lets others have the core, and sleeps once it is long. Ranks may outnumber cores.</summary>
internal struct Patience
{
    private const int Spins = 100;
    private static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(20);

    private int _turns;
    private long _start;

    public void Wait()
    {
        if (_turns < Spins)
        {
            _start = ++_turns == Spins ? Stopwatch.GetTimestamp() : 0;
        }
        else if (Stopwatch.GetElapsedTime(_start) < LongWait)
        {
            Thread.Yield();
        }
        else
        {
            Thread.Sleep(1);
        }
    }
}
