namespace Pnt.Cli;

/// <summary>Bad arguments or input. The message names the flag or the file, the cause and the cure.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>Runs a library call, and blames a flag or a file for whatever argument it refuses.</summary>
    public static T Blame<T>(string culprit, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException refusal)
        {
            string reason = refusal.Message.Split(" (Parameter '")[0];
            throw new UsageException($"{culprit}: {char.ToLowerInvariant(reason[0])}{reason[1..]}");
        }
        catch (InsufficientMemoryException refusal)
        {
            throw new UsageException($"{culprit}: {refusal.Message}");
        }
    }
}
