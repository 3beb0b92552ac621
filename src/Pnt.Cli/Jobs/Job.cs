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

    /// <summary>The clock has run since the command began, and its time outside the inversion counts as set-up.</summary>
    public Outcome Solve(InversionOptions options, Screen screen, Stopwatch clock) => Run(options, screen, clock, observer =>
        Inversion.Run(Problem.Model, Problem.Data.Span, options with { KeepsHistory = true }, observer, screen.ListenForInterrupt()));

    /// <summary>The same for a problem that has slabs. Each is handed on, and only what a summary and a report need is kept.</summary>
    public Outcome Stream(InversionOptions options, Screen screen, Stopwatch clock, Action<InversionResult> take)
    {
        VolumeCuts cuts = new(Problem.SolutionLayout.Shape);
        Outcome? traced = null;
        double squares = 0, count = 0;
        void Keep(Problem slab, InversionResult result)
        {
            int first = slab.DataLayout.FirstFrame - Problem.DataLayout.FirstFrame;
            take(result);
            cuts.Add(first, result.Solution);
            foreach (double deviation in result.StandardDeviation.Where(value => !double.IsNaN(value)))
            {
                squares += deviation * deviation;
                count++;
            }

            if (result.Details.Exists(detail => detail.Residual is not null))
            {
                ReadOnlyMemory<double> truth = Problem.SolutionLayout.Part(options.Solver.Truth, first, slab.DataLayout.Count);
                traced = new(this with { Problem = slab }, result, truth, 0);
            }
        }

        Outcome outcome = Run(options, screen, clock, observer =>
            new SlabRun(Problem, options with { KeepsHistory = true }, observer).Run(Keep, screen.ListenForInterrupt()));
        return outcome with { Streamed = new(traced, cuts, Math.Sqrt(squares / count)) };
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
