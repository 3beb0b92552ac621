namespace Pnt.Cli;

/// <summary>The course of deblur, tomo and solve: check everything that can be checked, solve, write, and report.</summary>
internal static class JobRunner
{
    public static int Run(Session session, Func<Session, Problem> load)
    {
        SolverOptions options = CommonFlags.ToOptions(session);
        Problem problem = load(session);
        string? output = session.Arguments[CommonFlags.Output];
        if (output is not null)
        {
            ArrayFile.CheckWritable(output, problem.SolutionLayout.Shape);
        }

        string? report = ReportFile.Checked(session);
        RequireDistinct(session.Arguments, CommonFlags.Output, CommonFlags.StdOut, CommonFlags.SamplesOut);
        Uncertainty? uncertainty = Uncertainty.Load(session, problem, hasReport: report is not null);
        Outcome outcome = new Job(session, problem) { KeepsDetail = report is not null, Uncertainty = uncertainty }.Solve(options);
        List<string> written = [];
        if (output is not null && outcome.HasSolution)
        {
            session.Write(output, outcome.Solution);
            written.Add(output);
        }

        written.AddRange(uncertainty?.Write() ?? []);
        if (report is not null)
        {
            written.Add(ReportFile.Write(report, SolveReport.Render(outcome)));
        }

        return Presenter.Conclude(session, outcome, written);
    }

    private static void RequireDistinct(Arguments arguments, params Flag[] outputs)
    {
        if (
            outputs.Where(arguments.Has).GroupBy(flag => Path.GetFullPath(arguments[flag]!)).FirstOrDefault(same => same.Count() > 1) is
            { } clash)
        {
            throw arguments.Refuse(clash.Last(), $"{clash.First()} writes this file too. Give each its own name.");
        }
    }
}
