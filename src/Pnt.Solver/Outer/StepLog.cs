using System.Runtime.CompilerServices;

namespace Pnt.Solver;

/// <summary>Records the steps of a frame's outer loops, tells an observer, and says when they must stop.</summary>
internal sealed class StepLog(int mostSteps, Action<Iteration, double?> observer)
{
    private readonly Iteration[] _history = new Iteration[mostSteps];

    public int Count { get; private set; }

    public CancellationToken Cancellation { get; private set; }

    public ReadOnlySpan<Iteration> History => _history.AsSpan(0, Count);

    public Iteration Latest => Count > 0 ? _history[Count - 1] : default;

    /// <summary>Null while there may be another step.</summary>
    public SolveStatus? Stop =>
        Cancellation.IsCancellationRequested ? SolveStatus.Cancelled : Count == mostSteps ? SolveStatus.MaxIterations : null;

    public static long BytesFor(int mostSteps) => (long)Unsafe.SizeOf<Iteration>() * mostSteps;

    public void Begin(CancellationToken cancellationToken)
    {
        Count = 0;
        Cancellation = cancellationToken;
    }

    /// <summary>The error is relative, and an estimate. A loop of known length also gives the share of it that is done.</summary>
    public void Add(double weight, double misfit, double error, double? share = null)
    {
        if (Count < mostSteps)
        {
            _history[Count] = new(Count + 1, 1 / weight, 0, misfit, error);
            observer(_history[Count++], share);
        }
    }
}
