namespace Pnt.Cli;

internal static class CompareCommand
{
    public static readonly Verb Verb = new(
        "compare",
        "Run every method that applies on one of the paper's problems, and write a page of shared plots.\nExample: pnt compare heat",
        [.. DemoInput.Flags, CommonFlags.Folder, .. CommonFlags.Solving.Except(CommonFlags.OfOneMethod)],
        Run)
    {
        MainFlags = [CommonFlags.Folder, DemoInput.Size, CommonFlags.NoiseLevel],
    };

    private static int Run(Session session)
    {
        Arguments arguments = session.Arguments;
        SolverOptions solver = DemoInput.ReadSolver(arguments, session.Team);
        var folder = new OutputFolder(arguments, $"pnt-compare-{DemoInput.Name(arguments)}");
        string? report = ReportFile.Checked(arguments);
        using Job job = DemoInput.Load(session.Intake);
        if (job.Problem.Model.Nonlinear is not null)
        {
            throw new UsageException($"{job.Title}: only the default method solves a nonlinear problem. Run pnt demo {job.Title}.");
        }

        InversionOptions options = DemoInput.WithDefaults(KnownInput.Read(session.Intake, job, solver), job.Demo!);
        IEnumerable<SolverMethod> methods = Wording.Methods.Select(method => method.Value).Where(method => method != SolverMethod.Fbp);
        var comparison = Comparison.Run(job, options, methods, session.Screen, session.Clock);
        folder.WriteProblem(job.Demo!);
        foreach (Outcome outcome in comparison.Outcomes.Where(outcome => outcome.Result.HasSolution))
        {
            folder.Write(Wording.Name(outcome.Options.Method), outcome.Solution, isPictured: false);
        }

        report = ReportFile.Write(
            report ?? folder.Prepare("report.html"),
            ComparisonReport.Render(comparison.Outcomes, comparison.Remarks));
        if (session.PrintsJson)
        {
            JsonOutput.Print(session.Screen, json =>
            {
                json.WriteString("problem", job.Title);
                json.WriteObjects("methods", comparison.Outcomes, outcome => JsonOutput.WriteOutcome(json, outcome));
                json.WriteObjects("skipped", comparison.Refusals, refusal =>
                {
                    json.WriteString("method", Wording.Name(refusal.Method));
                    json.WriteString("reason", refusal.Reason);
                });
            });
        }
        else if (!session.Screen.IsQuiet)
        {
            session.Screen.Out.WriteLine(
                string.Join('\n', [ComparisonReport.ToTable(comparison.Outcomes).ToText(), .. comparison.Remarks, $"wrote {report}"]));
        }

        return comparison.IsCancelled ? ExitCode.Cancelled : ExitCode.Success;
    }
}
