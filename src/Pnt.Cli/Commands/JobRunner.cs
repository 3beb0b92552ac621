namespace Pnt.Cli;

/// <summary>What deblur, tomo and solve do with their files: check all that can be checked, solve, write, and report.</summary>
internal static class JobRunner
{
    public static int Run(Session session, Func<Intake, Job> load)
    {
        Arguments arguments = session.Arguments;
        SolverOptions solver = SolverInput.Read(arguments, session.Team);
        using Job job = load(session.Intake);
        string? output = arguments[CommonFlags.Output];
        if (output is not null)
        {
            ArrayFile.CheckWritable(output, job.Problem.SolutionLayout.Shape);
        }

        string? report = ReportFile.Checked(arguments);
        RequireDistinct(arguments, CommonFlags.Output, CommonFlags.StdOut, CommonFlags.SamplesOut);
        InversionOptions options = KnownInput.Read(session.Intake, job, solver) with { TracesMiddleFrame = report is not null };
        Outcome outcome = job.Solve(ErrorBarFiles.Request(arguments, job.Problem, options), session.Screen, session.Clock);
        List<string> written = [];
        if (output is not null && outcome.Result.HasSolution)
        {
            written.Add(OutputFile.Write(output, outcome.Solution, session.Screen));
        }

        written.AddRange(ErrorBarFiles.Write(arguments, outcome, session.Screen));
        if (report is not null)
        {
            written.Add(ReportFile.Write(report, SolveReport.Render(outcome)));
        }

        return Presenter.Conclude(session.Screen, outcome, written, session.PrintsJson);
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
