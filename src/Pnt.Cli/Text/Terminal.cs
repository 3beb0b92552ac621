namespace Pnt.Cli;

/// <summary>The command's surroundings, which tests replace.</summary>
/// <param name="Out">Results.</param>
/// <param name="Error">Progress, warnings and errors.</param>
/// <param name="IsInteractive">Whether a person is watching the error stream.</param>
/// <param name="ListenForInterrupt">Starts turning Ctrl-C into a cancellation.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<bool> IsInteractive, Func<CancellationToken> ListenForInterrupt);
