using System.Text;

namespace Pnt.Cli;

internal static class ReproduceCommand
{
    private static readonly Flag Quick = new("--quick", null, "Use small sizes, which take seconds instead of minutes.");

    public static readonly Verb Verb = new(
        "reproduce",
        "Run the experiments of the paper's section 5, and write their tables and plots.",
        [
            Quick,
            CommonFlags.Folder with
            {
                Help = "Where to write the results. Default: pnt-paper.",
            },
            CommonFlags.Threads,
            CommonFlags.Quiet,
        ],
        Run);

    private static int Run(Session session)
    {
        bool isQuick = session.Arguments.Has(Quick);
        var results = new Results(new OutputFolder(session.Arguments, "pnt-paper"));
        var experiments = new Experiments(session.Screen, session.Intake.Workshop, isQuick ? 200 : null, isQuick ? 24 : null);
        try
        {
            results.Page.Heading("Running time").Paragraph("Seconds and (steps), until |‖Ax − b‖² − τm| ≤ 1e-8.");
            foreach (string name in (string[])["heat", "shaw"])
            {
                results.Add(TimingTable.Measure(name, isQuick ? [100, 200] : [1000, 2000, 3000, 4000, 5000], session.Screen, session.Team));
            }

            foreach (string name in TestProblem.Names)
            {
                results.Add(name, $"Convergence on {name}", experiments.Convergence(name));
            }

            var condition = new Chart("step k", "condition number")
            {
                IsLogarithmic = true,
                Curves = [experiments.Condition("heat"), experiments.Condition("shaw")],
            };
            results
                .Page.Heading("The projected Jacobian")
                .Figures([results.Save("condition", condition).ToFigure("Condition number", "At each step of PNT.")], isWide: true);
            foreach (double level in Experiments.NoiseLevels)
            {
                results.Add($"noise-{level}", $"blurspeckle with noise level {level}", experiments.NoiseStudy(level));
            }
        }
        catch (OperationCanceledException)
        {
            return ExitCode.Cancelled;
        }

        string summary = results.Finish();
        session.Screen.Out.Write(session.Screen.IsQuiet ? "" : summary);
        return ExitCode.Success;
    }

    /// <summary>Collects each table and plot for the page, and for files of their own.</summary>
    private sealed class Results(OutputFolder folder)
    {
        private readonly StringBuilder _markdown = new();

        public Page Page { get; } = new("Pnt: the paper's experiments");

        public void Add(Table table)
        {
            Page.Table(table).Paragraph("");
            _markdown.Append(table.ToMarkdown()).Append('\n');
        }

        public void Add(string name, string heading, IReadOnlyList<Outcome> outcomes)
        {
            Page.Heading(heading);
            _markdown.Append("## ").Append(heading).Append("\n\n");
            Add(ComparisonReport.ToTable(outcomes));
            Page.Figures(
                ConvergenceCharts
                    .Of(outcomes)
                    .Select(plot => Save($"{name}-{plot.Name}", plot.Chart).ToFigure(plot.Title, plot.Caption)),
                isWide: true);
        }

        public Chart Save(string name, Chart chart)
        {
            ReportFile.Write(folder.Prepare($"{name}.svg"), chart.ToDocument());
            return chart;
        }

        public string Finish()
        {
            ReportFile.Write(folder.Prepare("tables.md"), _markdown.ToString());
            return $"{_markdown}wrote {ReportFile.Write(folder.Prepare("report.html"), Page.ToString())}\n";
        }
    }
}
