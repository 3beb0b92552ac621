namespace Pnt.Solver;

/// <summary>Turns a second thread's call, or one after disposal, into an exception instead of a race on native memory.</summary>
/// <remarks>A scope also keeps the owner, and so its buffers, from being finalized.</remarks>
internal sealed class UseGuard(object owner)
{
    private const int Idle = 0, Busy = 1, Closed = 2;

    private int _state;

    public Scope Enter() => Interlocked.CompareExchange(ref _state, Busy, Idle) switch
    {
        Idle => new(this),
        Busy => throw InUse(),
        _ => throw new ObjectDisposedException(owner.GetType().Name),
    };

    /// <summary>Whether this is the call that must free the memory.</summary>
    public bool TryClose() => Interlocked.CompareExchange(ref _state, Closed, Idle) switch
    {
        Busy => throw InUse(),
        var before => before == Idle,
    };

    /// <summary>Only checks for disposal, for an owner that has no state of ours to race on.</summary>
    public Scope EnterShared() => Volatile.Read(ref _state) == Closed ? Enter() : default;

    private InvalidOperationException InUse() => new($"This {owner.GetType().Name} is in the middle of a call. Use one for each thread.");

    internal readonly ref struct Scope(UseGuard? guard)
    {
        public void Dispose()
        {
            if (guard is not null)
            {
                Volatile.Write(ref guard._state, Idle);
            }
        }
    }
}
