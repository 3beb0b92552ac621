using System.Text;

namespace Pnt.Mpi;

/// <summary>
/// The ranks of an MPI job. When one fails, the others' exchanges soon throw an <see cref="MpiException"/> with its message, and the
/// communicator can then be used again.
/// </summary>
public sealed unsafe class MpiCommunicator : Communicator, IDisposable
{
    // A farewell ends a job that has failed, and a rank's last message is its leave.
    private const int DataTag = 0, FarewellTag = 1, LeaveTag = 2;

    private readonly MpiLibrary _mpi;
    private readonly bool[] _hasLeft;
    private Exception? _settled;

    private MpiCommunicator(MpiLibrary mpi)
        : base(mpi.Rank, mpi.Count)
    {
        _mpi = mpi;
        _hasLeft = new bool[Count];
    }

    /// <summary>The reason of the lowest rank that gave one, the last time that any failed.</summary>
    internal string? Failure { get; private set; }

    /// <summary>
    /// Loads the system's Open MPI or MPICH, and starts it unless the program has. All ranks call this together. The variable
    /// PNT_MPI_LIBRARY can name the library.
    /// </summary>
    /// <exception cref="MpiException">There is no MPI, or it is not that of the launcher.</exception>
    public static MpiCommunicator Start()
    {
        MpiLibrary mpi = new();
        Launcher.RequireRankCount(mpi.Count);
        return new(mpi);
    }

    /// <inheritdoc/>
    public override void Exchange(int destination, ReadOnlySpan<byte> sent, int source, Span<byte> received)
    {
        ObjectDisposedException.ThrowIf(_hasLeft[Rank], this);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(destination, source), NoRank, "rank");
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Math.Max(destination, source), Count, "rank");
        _settled = null;
        if (destination != NoRank && _hasLeft[destination])
        {
            throw Settle(Left(destination), sending: null);
        }

        fixed (byte* bytes = sent)
        {
            nint? sending = destination == NoRank ? null : _mpi.BeginSend(bytes, sent.Length, destination, DataTag);
            bool isReceiving = source != NoRank;
            for (Patience patience = default; ; patience.Wait())
            {
                var (tag, length) = isReceiving && _mpi.Peek(source, MpiLibrary.AnyTag) is { } next ? next : (MpiLibrary.AnyTag, 0);
                if (tag == LeaveTag || (isReceiving && _hasLeft[source]))
                {
                    throw Settle(Left(source), sending);
                }

                // A rank goes on for as long as it can, so that an error which all share is met by the first rank too.
                if (tag == FarewellTag)
                {
                    throw Settle("", sending);
                }

                if (tag == DataTag)
                {
                    if (length != received.Length)
                    {
                        throw Settle($"ranks {source} and {Rank} are out of step. Give all the same build, arguments and files.", sending);
                    }

                    _mpi.Receive(received, source, DataTag);
                    isReceiving = false;
                }

                sending = sending is { } request && !_mpi.IsDone(request) ? sending : null;
                if (sending is null && !isReceiving)
                {
                    return;
                }
            }
        }
    }

    /// <inheritdoc/>
    public override void Abandon(Exception failure)
    {
        ArgumentNullException.ThrowIfNull(failure);
        if (failure != _settled && !_hasLeft[Rank])
        {
            Settle(failure.Message, sending: null);
            _settled = failure;
        }
    }

    /// <summary>Ends MPI, unless the program had started it itself. All ranks call this together.</summary>
    public void Dispose()
    {
        if (!_hasLeft[Rank])
        {
            _hasLeft[Rank] = true;
            TellAll(LeaveTag, "", sending: null);
            _mpi.Close();
        }
    }

    internal override void ThrowIfAbandoned()
    {
        if (_mpi.Peek(_mpi.AnySource, FarewellTag) is not null)
        {
            throw Settle("", sending: null);
        }
    }

    private static string Left(int rank) => $"rank {rank} ended while the job was under way. See its own message.";

    /// <summary>Each rank bids every other farewell, with its reason or with none.</summary>
    private Exception Settle(string reason, nint? sending)
    {
        string?[] reasons = TellAll(FarewellTag, reason, sending);
        int first = Math.Max(Array.FindIndex(reasons, text => text is [_, ..]), 0);
        Failure = first == 0 ? reasons[0] ?? "" : $"rank {first}: {reasons[first]}";
        return _settled = new MpiException(Failure);
    }

    /// <summary>
    /// Sends every other rank a text, and drops what each has sent before its own text with that tag, or its leave. No message is then
    /// under way, so a sender's bytes can be freed and MPI can end in order.
    /// </summary>
    private string?[] TellAll(int tag, string text, nint? sending)
    {
        string?[] texts = new string?[Count];
        texts[Rank] = text;
        List<int> awaited = [.. Enumerable.Range(0, Count).Where(rank => rank != Rank)];
        byte[] own = Encoding.UTF8.GetBytes(text);
        fixed (byte* bytes = own)
        {
            List<nint> requests = sending is { } request ? [request] : [];
            foreach (int rank in awaited)
            {
                requests.Add(_mpi.BeginSend(bytes, own.Length, rank, tag));
            }

            for (Patience patience = default; requests.Count + awaited.Count > 0; patience.Wait())
            {
                requests.RemoveAll(_mpi.IsDone);
                awaited.RemoveAll(rank => _hasLeft[rank] || (texts[rank] = TakeMessage(rank, tag)) is not null);
            }
        }

        return texts;
    }

    /// <summary>Takes any one message of a rank's, and returns its text if it has the tag.</summary>
    private string? TakeMessage(int rank, int wanted)
    {
        if (_mpi.Peek(rank, MpiLibrary.AnyTag) is not var (tag, length))
        {
            return null;
        }

        byte[] message = new byte[length];
        _mpi.Receive(message, rank, tag);
        _hasLeft[rank] = tag == LeaveTag;
        return tag == wanted ? Encoding.UTF8.GetString(message) : null;
    }
}
