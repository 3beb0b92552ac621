namespace Pnt.Cli;

/// <summary>What the user is told while a command runs.</summary>
internal sealed class Screen(Terminal terminal, bool isQuiet)
{
    public bool IsQuiet => isQuiet;

    /// <summary>Whether a person is there to watch a progress bar.</summary>
    public bool ShowsProgress => !isQuiet && terminal.IsInteractive();

    /// <summary>For results.</summary>
    public TextWriter Out => terminal.Out;

    /// <summary>Starts turning Ctrl-C into a cancellation.</summary>
    public CancellationToken ListenForInterrupt() => terminal.ListenForInterrupt();

    /// <summary>Something that a user may like to know. It is silenced by --quiet.</summary>
    public void Note(string message)
    {
        if (!isQuiet)
        {
            terminal.Error.WriteLine($"note: {message}");
        }
    }

    /// <summary>Something that may make the result wrong.</summary>
    public void Warn(string message) => terminal.Error.WriteLine($"warning: {message}");

    /// <summary>Why there is no good result.</summary>
    public void Fail(string message) => terminal.Error.WriteLine($"pnt: {message}");
}
