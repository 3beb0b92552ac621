namespace Pnt.Solver;

/// <summary>A refusal whose message is complete: it names the setting, the cause and the cure.</summary>
internal sealed class SettingException(string message, Exception? cause = null) : ArgumentException(message, cause)
{
    /// <summary>Puts the name of what is to blame before the refusal of a call that knows only its own parameters.</summary>
    public static SettingException Of(string culprit, ArgumentException refusal)
    {
        string reason = ReasonOf(refusal);
        return new(reason.Length == 0 ? culprit : $"{culprit}: {char.ToLowerInvariant(reason[0])}{reason[1..]}", refusal);
    }

    /// <summary>The message without the parameter's name, which the runtime appends and offers no way to leave out.</summary>
    public static string ReasonOf(ArgumentException refusal) => refusal.Message.Split(" (Parameter '")[0];

    /// <summary>Runs a call, and blames something for whatever argument it refuses.</summary>
    public static T Blame<T>(string culprit, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException refusal) when (refusal is not SettingException)
        {
            throw Of(culprit, refusal);
        }
    }
}
