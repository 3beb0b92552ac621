using System.Text;

namespace Pnt.Native;

/// <summary>Turns exceptions into the header's error codes. One that reached C would end the process.</summary>
internal static unsafe class Errors
{
    private const int MessageBytes = 1024;

    [ThreadStatic]
    private static byte[]? s_message;

    private enum Code
    {
        Ok,
        InvalidArgument,
        OutOfMemory,
        Numerical,
        CallbackFailed,
        Misuse,
        Internal,
        Mpi,
    }

    private static byte[] Message => s_message ??= GC.AllocateArray<byte>(MessageBytes, pinned: true);

    [UnmanagedCallersOnly(EntryPoint = "pnt_error_message")]
    public static byte* LatestMessage() => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(Message, 0);

    public static int Catching(Action call)
    {
        try
        {
            call();
            return (int)Code.Ok;
        }
        catch (Exception failure)
        {
            return Record(failure);
        }
    }

    public static int Record(Exception failure)
    {
        Encoding.UTF8.GetEncoder().Convert(failure.Message, Message.AsSpan(..^1), flush: true, out _, out int length, out _);
        Message[length] = 0;
        return (int)(failure switch
        {
            ArgumentException or OverflowException => Code.InvalidArgument,
            OutOfMemoryException => Code.OutOfMemory,
            ArithmeticException => Code.Numerical,
            CallbackException => Code.CallbackFailed,
            InvalidOperationException => Code.Misuse,
            MpiException => Code.Mpi,
            _ => Code.Internal,
        });
    }
}
