using static Pnt.Native.Pointers;

namespace Pnt.Native;

internal static unsafe class CommunicatorExports
{
    [UnmanagedCallersOnly(EntryPoint = "pnt_communicator_mpi")]
    public static int Mpi(int* rank, int* count, nint* created) => Handles.Create(created, () =>
    {
        MpiCommunicator ranks = MpiCommunicator.Start();
        Optional(rank, 1).Fill(ranks.Rank);
        Optional(count, 1).Fill(ranks.Count);
        return ranks;
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_communicator_callback")]
    public static int Callback(int rank, int count, nint exchange, void* context, nint* created) => Handles.Create(created, () =>
        exchange != 0 ? new CallbackCommunicator(rank, count, exchange, context) : throw new ArgumentException("'exchange' is NULL."));

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_split_by_rows")]
    public static int SplitByRows(nint ownRows, nint communicator, nint* created) => Handles.Create(created, () =>
        LinearOperator.SplitByRows(ownRows == 0 ? null : Handles.Get<LinearOperator>(ownRows), Handles.Get<Communicator>(communicator)));
}
