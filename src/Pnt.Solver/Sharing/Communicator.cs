namespace Pnt.Solver;

/// <summary>
/// The link between the processes that share one job, each of which is a rank. <c>Pnt.Mpi</c> has one for MPI. For any other transport,
/// derive from this and write <see cref="Exchange"/>.
/// </summary>
/// <remarks>It serves one thread at a time. The ranks must run the same build, with the same width of vectors.</remarks>
public abstract class Communicator
{
    /// <summary>In an exchange, stands for the rank of a half that is left out.</summary>
    public const int NoRank = -1;

    /// <summary>Describes this process's place.</summary>
    /// <param name="rank">Its number, from 0.</param>
    /// <param name="count">The number of ranks.</param>
    protected Communicator(int rank, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rank);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rank, count);
        Rank = rank;
        Count = count;
    }

    /// <summary>This process's number, from 0.</summary>
    public int Rank { get; }

    /// <summary>The number of ranks.</summary>
    public int Count { get; }

    /// <summary>That of a job which has one process.</summary>
    internal static Communicator Alone { get; } = new Solitary();

    internal bool IsFirst => Rank == 0;

    /// <summary>That of the solve which is under way, if any rank can be cancelled.</summary>
    internal SharedCancellation? Cancellation { get; set; }

    /// <summary>
    /// Sends some bytes to one rank while it receives some from another, and returns when both are done. Messages between two ranks must
    /// arrive in order. None is empty or longer than 1 MiB, and the receiver knows its length.
    /// </summary>
    /// <param name="destination">The rank to send to, or <see cref="NoRank"/>.</param>
    /// <param name="sent">The bytes to send.</param>
    /// <param name="source">The rank to receive from, or <see cref="NoRank"/>.</param>
    /// <param name="received">The bytes to overwrite.</param>
    public abstract void Exchange(int destination, ReadOnlySpan<byte> sent, int source, Span<byte> received);

    /// <summary>
    /// Replaces each value by its sum over the ranks, with the same bits on all of them. By default it takes about log₂ of their number
    /// of exchanges.
    /// </summary>
    /// <param name="values">As many on each rank.</param>
    public virtual void Sum(Span<double> values) => Collectives.SumByDoubling(this, values);

    /// <summary>
    /// Called on a rank whose share of a solve has thrown. It should make the others' exchanges throw too, so that none waits for ever.
    /// By default it does nothing.
    /// </summary>
    /// <param name="failure">What was thrown, which may have come from this communicator.</param>
    public virtual void Abandon(Exception failure)
    {
    }

    /// <summary>Throws if another rank has abandoned the job. It is called during long work that has no exchanges.</summary>
    internal virtual void ThrowIfAbandoned()
    {
    }

    private sealed class Solitary() : Communicator(0, 1)
    {
        public override void Exchange(int destination, ReadOnlySpan<byte> sent, int source, Span<byte> received) => sent.CopyTo(received);
    }
}
