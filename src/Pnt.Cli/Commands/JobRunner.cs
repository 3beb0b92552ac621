namespace Pnt.Cli;

/// <summary>What deblur, tomo and solve do with their files: check all that can be checked, solve, write, and report.</summary>
internal static class JobRunner
{
    public static int Run(Session session, Func<Intake, Job> load)
    {
        Arguments arguments = session.Arguments;
        SolverOptions solver = SolverInput.Read(arguments, session.Team);
        using Job loaded = load(session.Intake);
        Job job = loaded with { Metadata = loaded.Metadata with { History = session.CommandLine } };
        if (arguments[CommonFlags.Output] is { } output)
        {
            OutputFile.Check(output, job.Problem.SolutionLayout.Shape);
        }

        string? report = ReportFile.Checked(arguments);
        RequireDistinct(arguments, CommonFlags.Output, CommonFlags.StdOut, CommonFlags.SamplesOut);
        InversionOptions options = KnownInput.Read(session.Intake, job, solver) with { TracesMiddleFrame = report is not null };
        options = ErrorBarFiles.Request(arguments, job.Problem, options);
        List<string> written = [];
        Outcome outcome = job.Problem.Slabs is null
            ? SolveWhole(session, job, options, written)
            : SolveBySlabs(session, job, options, written);
        if (report is not null)
        {
            written.Add(ReportFile.Write(report, SolveReport.Render(outcome)));
        }

        return Presenter.Conclude(session.Screen, outcome, written, session.PrintsJson);
    }

    private static Outcome SolveWhole(Session session, Job job, InversionOptions options, List<string> written)
    {
        Outcome outcome = job.Solve(options, session.Screen, session.Clock);
        if (session.Arguments[CommonFlags.Output] is { } output && outcome.Result.HasSolution)
        {
            written.Add(OutputFile.Write(output, outcome.Solution, session.Screen, job.Problem.SolutionLayout.FirstFrame));
        }

        written.AddRange(ErrorBarFiles.Write(session.Arguments, outcome, session.Screen));
        return outcome;
    }

    private static Outcome SolveBySlabs(Session session, Job job, InversionOptions options, List<string> written)
    {
        FrameLayout layout = job.Problem.SolutionLayout;
        string? solutionPath = session.Arguments[CommonFlags.Output], deviationPath = session.Arguments[CommonFlags.StdOut];
        using StackWriter? solution = solutionPath is null ? null : new(solutionPath, layout.Shape, layout.FirstFrame);
        using StackWriter? deviation = deviationPath is null ? null : new(deviationPath, layout.Shape, layout.FirstFrame);
        int done = 0;
        Outcome outcome = job.Stream(options, session.Screen, session.Clock, slab =>
        {
            solution?.Append(slab.Solution);
            deviation?.Append(slab.StandardDeviation);
            done += slab.Layout.Count;
        });
        if (solution is not null && outcome.Result.HasSolution)
        {
            double[] unsolved = [.. Enumerable.Repeat(double.NaN, layout.FrameLength)];
            for (; done < layout.Count; done++)
            {
                solution.Append(unsolved);
            }

            solution.Commit();
            written.Add(solutionPath!);
        }

        if (deviation is not null && ErrorBarFiles.AreReady(outcome, deviationPath!, session.Screen))
        {
            deviation.Commit();
            written.Add(deviationPath!);
        }

        return outcome;
    }

    private static void RequireDistinct(Arguments arguments, params Flag[] outputs)
    {
        var byFile = outputs.Where(arguments.Has).GroupBy(flag => Path.GetFullPath(arguments[flag]!));
        if (byFile.FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw arguments.Refuse(clash.Last(), $"{clash.First()} writes this file too. Give each its own name.");
        }
    }
}
