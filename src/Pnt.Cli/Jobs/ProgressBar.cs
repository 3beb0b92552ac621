using Spectre.Console;

namespace Pnt.Cli;

/// <summary>A bar on the error stream, for a person at a terminal.</summary>
internal static class ProgressBar
{
    public static T Show<T>(Screen screen, Func<Action<InversionProgress>?, T> work)
    {
        if (!screen.ShowsProgress)
        {
            return work(null);
        }

        // Left to itself, the console would hide the bar whenever the standard output is redirected.
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = Environment.GetEnvironmentVariable("TERM") == "dumb" ? AnsiSupport.No : AnsiSupport.Yes,
        });
        return console.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask("preparing", maxValue: 1);
                return work(progress =>
                {
                    task.Value = progress.Fraction;
                    task.Description = Describe(progress) + TimeLeft(progress.Fraction, task.ElapsedTime);
                });
            });
    }

    /// <summary>At the mean pace so far, once there is one.</summary>
    private static string TimeLeft(double done, TimeSpan? elapsed) => elapsed?.TotalSeconds is > 2 and double seconds && done > 0.01
        ? $", {TimeSpan.FromSeconds(Math.Ceiling(seconds * (1 - done) / done)):c} left"
        : "";

    private static string Describe(InversionProgress progress)
    {
        string frame = progress.FrameCount > 1 ? $"{progress.Frame + 1} of {progress.FrameCount}, " : "";
        return progress.Stage switch
        {
            InversionStage.Learning => "learning the prior",
            InversionStage.EstimatingNoise => $"{frame}estimating the noise",
            InversionStage.CoarseGrids => $"{frame}coarse grids",
            InversionStage.Solving => $"{frame}step {progress.Iteration.Step}",
            _ when progress.Samples == 0 => $"{frame}error bars",
            _ => $"{frame}sample {progress.Samples}",
        };
    }
}
