namespace Pnt.Cli;

/// <summary>Bad arguments or input. The message names the flag or the file, the cause and the cure.</summary>
internal sealed class UsageException(string message) : Exception(message);
