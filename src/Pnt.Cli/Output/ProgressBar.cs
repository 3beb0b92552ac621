using Spectre.Console;

namespace Pnt.Cli;

/// <summary>A bar on the error stream, for a person at a terminal. It measures how many of the wanted digits have been gained.</summary>
internal sealed class ProgressBar(ProgressTask? task, SolverOptions options, int frameCount)
{
    // The share of the bar for bringing the residual down to the noise; the rest is for the error bound.
    private const double FittingShare = 0.3;

    public static void Show(Session session, SolverOptions options, int frameCount, Action<ProgressBar> work)
    {
        if (session.IsQuiet || !session.Terminal.IsInteractive())
        {
            work(new(null, options, frameCount));
            return;
        }

        // Left to itself, the console would hide the bar whenever the standard output is redirected.
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = Environment.GetEnvironmentVariable("TERM") == "dumb" ? AnsiSupport.No : AnsiSupport.Yes,
        });
        console.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
            .Start(context => work(new(context.AddTask("preparing", maxValue: 1), options, frameCount)));
    }

    public Action<Iteration>? Observer(int frame, NoiseModel noise)
    {
        if (task is null)
        {
            return null;
        }

        double firstExcess = 0;
        return iteration =>
        {
            double excess = Math.Log(Math.Max(iteration.ResidualSquared / ((options.Tau ?? 1) * noise.ObservedCount), 1));
            firstExcess = Math.Max(firstExcess, excess);
            double fitted = firstExcess > 0 ? 1 - excess / firstExcess : 1;
            double digits = Math.Clamp(Math.Log(iteration.ErrorBound) / Math.Log(options.Tolerance), 0, 1);
            double done = (frame + FittingShare * fitted + (1 - FittingShare) * digits) / frameCount;
            task.Value = done > task.Value ? done : task.Value;
            task.Description = $"{(frameCount > 1 ? $"{frame + 1} of {frameCount}, " : "")}step {iteration.Step}";
        };
    }
}
