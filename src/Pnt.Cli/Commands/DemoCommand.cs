namespace Pnt.Cli;

internal static class DemoCommand
{
    public static readonly Verb Verb = new(
        "demo",
        "Generate a test problem, solve it, and write the truth, the data and the solution.\nExample: pnt demo blurshake",
        [.. DemoInput.Flags, CommonFlags.Folder, .. CommonFlags.Solving],
        Run)
    {
        MainFlags = [CommonFlags.Folder, DemoInput.Size, CommonFlags.NoiseLevel],
    };

    private static int Run(Session session)
    {
        Arguments arguments = session.Arguments;
        SolverOptions solver = DemoInput.ReadSolver(arguments, session.Team);
        var folder = new OutputFolder(arguments, $"pnt-{DemoInput.Name(arguments)}");
        string? report = ReportFile.Checked(arguments);
        using Job job = DemoInput.Load(session.Intake);
        InversionOptions options = DemoInput.WithDefaults(KnownInput.Read(session.Intake, job, solver), job.Demo!);
        ErrorBarFiles.Check(arguments, job.Problem);
        Outcome outcome = job.Solve(ErrorBarFiles.Request(arguments, job.Problem, options), session.Screen, session.Clock);
        folder.WriteProblem(job.Demo!);
        if (outcome.Result.HasSolution)
        {
            folder.Write("solution", outcome.Solution);
        }

        if (outcome.Result.HasErrorBars)
        {
            folder.Write("std", outcome.StandardDeviation);
        }

        ReportFile.Write(report ?? folder.Prepare("report.html"), SolveReport.Render(outcome));
        string[] written = [folder.Describe(), .. ErrorBarFiles.Write(arguments, outcome, session.Screen)];
        return Presenter.Conclude(session.Screen, outcome, written, session.PrintsJson);
    }
}
