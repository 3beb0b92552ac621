using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>A problem that a command has made of its arguments. It owns the model.</summary>
/// <param name="Title">The data's file, or the demo's name.</param>
/// <param name="Problem">The model and the data.</param>
/// <param name="Demo">The generated problem, if it is one.</param>
internal sealed record Job(string Title, Problem Problem, TestProblem? Demo = null) : IDisposable
{
    /// <summary>The clock has run since the command began, and its time outside the inversion counts as set-up.</summary>
    public Outcome Solve(InversionOptions options, Screen screen, Stopwatch clock)
    {
        InversionResult result = ProgressBar.Show(screen, options.SampleCount, observer => SettingException.Blame(Title, () =>
            Inversion.Run(Problem.Model, Problem.Data.Span, options with { KeepsHistory = true }, observer, screen.ListenForInterrupt())));
        double busy = result.LearningSeconds + result.SolvingSeconds + result.PosteriorSeconds;
        return new(this, result, options.Solver.Truth, SetupSeconds: clock.Elapsed.TotalSeconds - busy);
    }

    public void Dispose() => Problem.Model.Dispose();
}
