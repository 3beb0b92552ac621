using System.Runtime.InteropServices;

namespace Pnt.Mpi;

/// <summary>
/// The few calls of MPI that are used, on a communicator of their own. Open MPI's handles are addresses and MPICH's are 32-bit numbers, and
/// a register passes either. MPI's default is to end the job at any error of its own, so no result is checked.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    public const int AnyTag = -1;

    // MPI_THREAD_SERIALIZED: any thread may call, but only one at a time.
    private const int Serialized = 2;

    // More than either's MPI_Status takes.
    private const int StatusInts = 16;

    private readonly nint _library = LibrarySearch.Load();
    private readonly nint _byte;
    private readonly nint _communicator;
    private readonly int _tagIndex;
    private readonly bool _hasStarted;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> _send;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, int*, int> _receive;
    private readonly delegate* unmanaged<int, int, nint, int*, int*, int> _probe;
    private readonly delegate* unmanaged<int*, nint, int*, int> _count;
    private readonly delegate* unmanaged<nint*, int*, int*, int> _test;

    public MpiLibrary()
    {
        bool isOpenMpi = NativeLibrary.TryGetExport(_library, "ompi_mpi_comm_world", out nint world);
        world = isOpenMpi ? world : 0x44000000;
        _byte = isOpenMpi ? Export("ompi_mpi_byte") : 0x4c00010d;
        _tagIndex = isOpenMpi ? 1 : 3;
        AnySource = isOpenMpi ? -1 : -2;
        _send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Isend");
        _receive = (delegate* unmanaged<void*, int, nint, int, int, nint, int*, int>)Export("MPI_Recv");
        _probe = (delegate* unmanaged<int, int, nint, int*, int*, int>)Export("MPI_Iprobe");
        _count = (delegate* unmanaged<int*, nint, int*, int>)Export("MPI_Get_count");
        _test = (delegate* unmanaged<nint*, int*, int*, int>)Export("MPI_Test");
        if (Ask("MPI_Finalized") != 0)
        {
            throw new MpiException("MPI has been finalized, and a process can start it only once. Keep the communicator until the end.");
        }

        _hasStarted = Ask("MPI_Initialized") == 0;
        if (_hasStarted)
        {
            int provided;
            _ = ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, Serialized, &provided);
        }

        nint own = 0;
        _ = ((delegate* unmanaged<nint, nint*, int>)Export("MPI_Comm_dup"))(world, &own);
        _communicator = own;
        Rank = AskCommunicator("MPI_Comm_rank");
        Count = AskCommunicator("MPI_Comm_size");
    }

    public int AnySource { get; }

    public int Rank { get; }

    public int Count { get; }

    /// <summary>Returns a request. The bytes must stay where they are until it is done.</summary>
    public nint BeginSend(byte* bytes, int length, int destination, int tag)
    {
        nint request = 0;
        _ = _send(bytes, length, _byte, destination, tag, _communicator, &request);
        return request;
    }

    /// <summary>A request that is done must not be asked about again.</summary>
    public bool IsDone(nint request)
    {
        int isDone;
        int* status = stackalloc int[StatusInts];
        _ = _test(&request, &isDone, status);
        return isDone != 0;
    }

    /// <summary>The next message that has come, if there is one.</summary>
    public (int Tag, int Length)? Peek(int source, int tag)
    {
        int hasCome, length;
        int* status = stackalloc int[StatusInts];
        _ = _probe(source, tag, _communicator, &hasCome, status);
        if (hasCome == 0)
        {
            return null;
        }

        _ = _count(status, _byte, &length);
        return (status[_tagIndex], length);
    }

    public void Receive(Span<byte> bytes, int source, int tag)
    {
        int* status = stackalloc int[StatusInts];
        fixed (byte* start = bytes)
        {
            _ = _receive(start, bytes.Length, _byte, source, tag, _communicator, status);
        }
    }

    /// <summary>Ends MPI, unless the program had started it itself.</summary>
    public void Close()
    {
        if (Ask("MPI_Finalized") == 0)
        {
            nint own = _communicator;
            _ = ((delegate* unmanaged<nint*, int>)Export("MPI_Comm_free"))(&own);
            _ = _hasStarted ? ((delegate* unmanaged<int>)Export("MPI_Finalize"))() : 0;
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);

    private int Ask(string name)
    {
        int answer;
        _ = ((delegate* unmanaged<int*, int>)Export(name))(&answer);
        return answer;
    }

    private int AskCommunicator(string name)
    {
        int answer;
        _ = ((delegate* unmanaged<nint, int*, int>)Export(name))(_communicator, &answer);
        return answer;
    }
}
