namespace Pnt.Cli;

internal static class CompareCommand
{
    public static readonly Verb Verb = new(
        "compare",
        "Run every method that applies on one of the paper's problems, and write a page of shared plots.\nExample: pnt compare heat",
        [.. DemoInput.Flags, CommonFlags.Folder, .. CommonFlags.Solving.Except(CommonFlags.OfOneMethod)],
        Run);

    private static int Run(Session session)
    {
        SolverOptions options = DemoInput.Options(session);
        var folder = new OutputFolder(session, $"pnt-compare-{DemoInput.Name(session)}");
        string? report = ReportFile.Checked(session);
        Problem problem = DemoInput.Load(session);
        var comparison = Comparison.Run(
            new(session, problem) { KeepsDetail = true },
            options,
            Wording.Methods.Select(method => method.Value));
        folder.WriteProblem(problem);
        foreach (Outcome outcome in comparison.Outcomes.Where(outcome => outcome.HasSolution))
        {
            folder.Write(Wording.Name(outcome.Options.Method), outcome.Solution, isPictured: false);
        }

        report = ReportFile.Write(
            report ?? folder.Prepare("report.html"),
            ComparisonReport.Render(comparison.Outcomes, comparison.Remarks));
        if (session.Arguments.Has(CommonFlags.Json))
        {
            JsonOutput.Print(session, json =>
            {
                json.WriteString("problem", problem.Title);
                json.WriteObjects("methods", comparison.Outcomes, outcome => JsonOutput.WriteOutcome(json, session, outcome));
                json.WriteObjects("skipped", comparison.Refusals, refusal =>
                {
                    json.WriteString("method", Wording.Name(refusal.Method));
                    json.WriteString("reason", refusal.Reason);
                });
            });
        }
        else if (!session.IsQuiet)
        {
            session.Terminal.Out.WriteLine(
                string.Join('\n', [ComparisonReport.ToTable(comparison.Outcomes).ToText(), .. comparison.Remarks, $"wrote {report}"]));
        }

        return comparison.IsCancelled ? ExitCode.Cancelled : ExitCode.Success;
    }
}
