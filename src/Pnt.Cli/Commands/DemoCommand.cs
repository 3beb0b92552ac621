namespace Pnt.Cli;

internal static class DemoCommand
{
    public static readonly Verb Verb = new(
        "demo",
        "Generate one of the paper's test problems, solve it, and write the truth, the data and the solution.\nExample: pnt demo blurshake",
        [.. DemoInput.Flags, CommonFlags.Folder, .. CommonFlags.Solving],
        Run);

    private static int Run(Session session)
    {
        SolverOptions options = DemoInput.Options(session);
        var folder = new OutputFolder(session, $"pnt-{DemoInput.Name(session)}");
        string? report = ReportFile.Checked(session);
        Problem problem = DemoInput.Load(session);
        Uncertainty? uncertainty = Uncertainty.Load(session, problem, hasReport: true);
        Outcome outcome = new Job(session, problem) { KeepsDetail = true, Uncertainty = uncertainty }.Solve(options);
        folder.WriteProblem(problem);
        if (outcome.HasSolution)
        {
            folder.Write("solution", outcome.Solution);
        }

        if (outcome.Uncertainty is { } complete)
        {
            folder.Write("std", complete.StandardDeviation);
        }

        ReportFile.Write(report ?? folder.Prepare("report.html"), SolveReport.Render(outcome));
        return Presenter.Conclude(session, outcome, [folder.Describe(), .. uncertainty?.Write() ?? []]);
    }
}
