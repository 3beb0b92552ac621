using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>A problem that a command has made of its arguments. It owns the model.</summary>
/// <param name="Title">The data's file, or the demo's name.</param>
/// <param name="Problem">The model and the data.</param>
/// <param name="Demo">The generated problem, if it is one.</param>
internal sealed record Job(string Title, Problem Problem, TestProblem? Demo = null) : IDisposable
{
    /// <summary>What its slabs are read from. It owns that too.</summary>
    public IDisposable? Source { get; init; }

    /// <summary>What its results carry over from the data's file.</summary>
    public Metadata Metadata { get; init; } = Metadata.None;

    public int RankCount { get; init; } = 1;

    public bool IsColor => Problem.SolutionLayout is { IsColor: true } layout && layout.Shape[^1] == layout.Channels;

    /// <summary>The depth of the integers that the solution stands for, or 0.</summary>
    public int SolutionDepth => Problem.KeepsUnit ? Problem.IntegerDepth : 0;

    /// <summary>The clock has run since the command began, and its time outside the inversion counts as set-up.</summary>
    public Outcome Solve(InversionOptions options, Screen screen, Stopwatch clock) => Run(options, screen, clock, observer =>
        Inversion.Run(Problem.Model, Problem.Data.Span, options with { KeepsHistory = true }, observer, screen.ListenForInterrupt()));

    /// <summary>The same for a problem that has slabs. Their arrays go to the sink, and only what a report shows is kept.</summary>
    public Outcome Stream(InversionOptions options, IResultSink? sink, Screen screen, Stopwatch clock)
    {
        Outcome? traced = null;
        InversionResult Work(Action<InversionProgress>? observer)
        {
            SlabResult result = SlabRun.For(Problem.Model, options with { KeepsHistory = true })
                .Run(Problem.Slabs!, sink, observer, screen.ListenForInterrupt());
            if (result.Shown is var (shown, data, truth))
            {
                Problem part = Problem with { Data = data, DataLayout = shown.DataLayout, SolutionLayout = shown.Layout, Slabs = null };
                traced = new(this with { Problem = part }, shown, truth, 0);
            }

            return result.Figures;
        }

        return Run(options, screen, clock, Work) with { Streamed = new(traced) };
    }

    public void Dispose()
    {
        Problem.DisposeModels();
        Source?.Dispose();
    }

    private Outcome Run(InversionOptions options, Screen screen, Stopwatch clock, Func<Action<InversionProgress>?, InversionResult> work)
    {
        InversionResult result = ProgressBar.Show(screen, observer => SettingException.Blame(Title, () => work(observer)));
        double busy = result.LearningSeconds + result.SolvingSeconds + result.PosteriorSeconds;
        return new(this, result, options.Solver.Truth, SetupSeconds: clock.Elapsed.TotalSeconds - busy);
    }
}
