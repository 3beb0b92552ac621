namespace Pnt.Cli;

/// <summary>UTF-8 writers on the standard streams, whatever the locale, since JSON must be UTF-8.</summary>
internal static class StandardStream
{
    public static TextWriter Output() =>
        OperatingSystem.IsWindows() && !Console.IsOutputRedirected ? Console.Out : Wrap(Console.OpenStandardOutput());

    public static TextWriter Error() =>
        OperatingSystem.IsWindows() && !Console.IsErrorRedirected ? Console.Error : Wrap(Console.OpenStandardError());

    private static StreamWriter Wrap(Stream stream) => new(stream) { AutoFlush = true };
}
