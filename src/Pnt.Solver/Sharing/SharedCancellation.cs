namespace Pnt.Solver;

/// <summary>
/// Ranks that solve one problem must all stop at the same step. So they watch a token that changes only when they have compared their own.
/// </summary>
internal sealed class SharedCancellation : IDisposable
{
    private readonly Communicator _ranks;
    private readonly CancellationToken _own;
    private readonly CancellationTokenSource _agreed = new();

    public SharedCancellation(Communicator ranks, CancellationToken own)
    {
        _ranks = ranks;
        _own = own;
        ranks.Cancellation = ranks.Total(own.CanBeCanceled ? 1 : 0) > 0 ? this : null;
    }

    public CancellationToken Token => _agreed.Token;

    /// <summary>All ranks call this at the same point of their work.</summary>
    public void Compare()
    {
        if (_ranks.Total(_own.IsCancellationRequested ? 1 : 0) > 0)
        {
            _agreed.Cancel();
        }
    }

    public void Dispose()
    {
        _ranks.Cancellation = null;
        _agreed.Dispose();
    }
}
