using Spectre.Console;

namespace Pnt.Cli;

/// <summary>A bar on the error stream, for a person at a terminal. It measures how many of the wanted digits have been gained.</summary>
internal sealed class ProgressBar(ProgressTask? task, SolverOptions options, int frameCount, bool hasPosterior)
{
    // The share of the bar for bringing the residual down to the noise; the rest is for the error bound.
    private const double FittingShare = 0.3;

    private double SolveShare => hasPosterior ? 0.1 : 1;

    public static T Show<T>(Session session, SolverOptions options, int frameCount, bool hasPosterior, Func<ProgressBar, T> work)
    {
        if (session.IsQuiet || !session.Terminal.IsInteractive())
        {
            return work(new(null, options, frameCount, hasPosterior));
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
            .Start(context => work(new(context.AddTask("preparing", maxValue: 1), options, frameCount, hasPosterior)));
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
            double share = Wording.Rule(options) == "discrepancy" ? FittingShare : 0;
            Advance(frame, SolveShare * (share * fitted + (1 - share) * digits), $"step {iteration.Step}");
        };
    }

    public void Sampled(int frame, int taken, int count) =>
        Advance(frame, SolveShare + (1 - SolveShare) * taken / count, taken == 0 ? "error bars" : $"sample {taken} of {count}");

    public void Describe(string work) => task?.Description = work;

    private void Advance(int frame, double share, string work)
    {
        double done = (frame + share) / frameCount;
        task?.Value = done > task.Value ? done : task.Value;
        Describe(frameCount > 1 ? $"{frame + 1} of {frameCount}, {work}" : work);
    }
}
