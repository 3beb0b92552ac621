namespace Pnt.Native;

internal sealed class CallbackException(int code) : Exception($"The operator's callback returned {code}.");
