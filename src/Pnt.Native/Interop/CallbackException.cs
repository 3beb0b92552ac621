namespace Pnt.Native;

internal sealed class CallbackException(string callback, int code) : Exception($"The {callback} returned {code}.");
