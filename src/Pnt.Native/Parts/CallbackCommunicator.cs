namespace Pnt.Native;

internal sealed unsafe class CallbackCommunicator(int rank, int count, nint exchange, void* context) : Communicator(rank, count)
{
    public override void Exchange(int destination, ReadOnlySpan<byte> sent, int source, Span<byte> received)
    {
        var call = (delegate* unmanaged[Cdecl]<void*, int, byte*, int, int, byte*, int, int>)exchange;
        fixed (byte* outgoing = sent, incoming = received)
        {
            if (call(context, destination, outgoing, sent.Length, source, incoming, received.Length) is not 0 and int code)
            {
                throw new CallbackException("exchange", code);
            }
        }
    }
}
