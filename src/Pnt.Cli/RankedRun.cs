using System.Runtime.InteropServices;

namespace Pnt.Cli;

/// <summary>One rank of a command under --mpi. Only the first prints, and all end together, with one exit code.</summary>
internal static class RankedRun
{
    public static int Run(string[] args, Terminal terminal, Func<Terminal, Placement, int> command)
    {
        // Open MPI gives each rank a terminal for its output, to which the runtime would write control codes before any JSON.
        Environment.SetEnvironmentVariable("TERM", "dumb");

        // A launcher answers Ctrl-C by ending its ranks within a second, so there is no time to gather an iterate.
        using PosixSignalRegistration interrupted = EndAt(PosixSignal.SIGINT), terminated = EndAt(PosixSignal.SIGTERM);
        using MpiCommunicator? ranks = Start(terminal);
        if (ranks is null)
        {
            return ExitCode.BadInput;
        }

        terminal = ranks.IsFirst
            ? terminal with { ListenForInterrupt = () => default }
            : new(TextWriter.Null, TextWriter.Null, () => false, () => default);
        try
        {
            return ranks.All(command(terminal, Placement.Of(ranks, args)))[0];
        }
        catch (Exception failure) when (App.Explain(failure) is { } message)
        {
            if (ranks.Failure is null)
            {
                ranks.Abandon(new UsageException(message));
            }

            terminal.Error.WriteLine($"pnt: {ranks.Failure}");

            // The launcher kills the others when one ends, so none does until the first has cleaned up and spoken.
            ranks.Total(0);
            return ExitCode.BadInput;
        }
    }

    private static MpiCommunicator? Start(Terminal terminal)
    {
        try
        {
            return MpiCommunicator.Start();
        }
        catch (MpiException failure)
        {
            if (Launcher.IsFirstRank)
            {
                terminal.Error.WriteLine($"pnt: {CommonFlags.Mpi}: {failure.Message}");
            }
            else
            {
                // That gives the first rank time to speak, before the launcher kills it.
                Thread.Sleep(TimeSpan.FromSeconds(1));
            }

            return null;
        }
    }

    private static PosixSignalRegistration EndAt(PosixSignal signal) =>
        PosixSignalRegistration.Create(signal, _ => Temporaries.DeleteAll());
}
