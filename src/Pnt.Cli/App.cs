using System.CommandLine;

namespace Pnt.Cli;

/// <summary>Parses a command line, runs its command, and turns bad input into one message and exit code 2.</summary>
internal static class App
{
    private const string About =
        "Solves inverse problems, b = A x + noise, with error bars, and finds the regularization parameter in the same run.\n" +
        "Start with: pnt demo blurshake";

    private static readonly Verb[] Verbs =
    [
        DemoCommand.Verb,
        DeblurCommand.Verb,
        TomoCommand.Verb,
        SolveCommand.Verb,
        CompareCommand.Verb,
        ReproduceCommand.Verb,
        ConvertCommand.Verb,
        InfoCommand.Verb,
    ];

    public static int Run(string[] args, Terminal terminal)
    {
        // This comes before the parsing, so that even a mistyped flag is refused only once.
        if (args.Contains(CommonFlags.Mpi.Name))
        {
            return RankedRun.Run(args, terminal, (own, placement) => Invoke(args, own, placement));
        }

        try
        {
            return Invoke(args, terminal, Placement.Alone);
        }
        catch (Exception failure) when (Explain(failure) is { } message)
        {
            terminal.Error.WriteLine($"pnt: {message}");
            return ExitCode.BadInput;
        }
    }

    /// <summary>Null for a failure that no input should cause.</summary>
    public static string? Explain(Exception failure) =>
        failure.GetType() == typeof(OutOfMemoryException) ? "the machine ran out of memory. Set --memory lower, or use less data."
        : failure is UsageException or SettingException or IOException or ArithmeticException or OutOfMemoryException ? failure.Message
        : null;

    private static int Invoke(string[] args, Terminal terminal, Placement placement)
    {
        if (HelpPage.IsAskedFor(args) && Array.Find(Verbs, verb => verb.Name == args[0]) is { } asked)
        {
            HelpPage.Write(asked, terminal.Out);
            return ExitCode.Success;
        }

        var root = new RootCommand(About);

        // Building the other commands' options would only add to the start-up time.
        foreach (Verb verb in Array.FindAll(Verbs, verb => args.Length == 0 || args[0].StartsWith('-') || verb.Name == args[0]))
        {
            root.Subcommands.Add(verb.ToCommand(terminal, placement));
        }

        Spelling.Check(args, Verbs);
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string command = parsed.CommandResult.Command == root ? "pnt" : $"pnt {parsed.CommandResult.Command.Name}";
            throw new UsageException($"{parsed.Errors[0].Message} See '{command} --help'.");
        }

        return parsed.Invoke(new()
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
    }
}
