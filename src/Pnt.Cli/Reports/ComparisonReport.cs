using static Pnt.Solver.Wording;

namespace Pnt.Cli;

/// <summary>The table and the page for several methods on one problem.</summary>
internal static class ComparisonReport
{
    public static Table ToTable(IReadOnlyList<Outcome> outcomes) => new(
        ["method", "status", "steps", "time", "lambda", "misfit / m", "relative error"],
        [.. outcomes.Select(outcome => new[]
        {
            Name(outcome.Options.Method),
            Name(outcome.Lead.Solve.Status),
            $"{outcome.Lead.Solve.Iterations}",
            Seconds(outcome.Result.SolvingSeconds),
            Number(outcome.Lead.Solve.Lambda),
            Number(outcome.Lead.Solve.ResidualSquared / outcome.Lead.ObservedCount),
            outcome.Result.RelativeError is { } error ? Number(error) : "",
        })]);

    public static string Render(IReadOnlyList<Outcome> outcomes, IEnumerable<string> remarks)
    {
        var page = new Page($"Pnt: every method on {outcomes[0].Job.Title}");
        page.Facts(Presenter.Facts(outcomes[0]).Where(fact => fact.Label is "problem" or "prior" or "noise std"));
        page.Heading("Methods").Table(ToTable(outcomes));
        foreach (string remark in remarks)
        {
            page.Paragraph(remark);
        }

        page.Heading("Convergence")
            .Paragraph(
                "Curves can hide one another: ch-pnt retraces pnt, and newton-minres retraces newton, whose merit is in another norm.")
            .Figures(ConvergenceCharts.Figures(outcomes), isWide: true);

        var first = new ResultFigures(outcomes[0]);
        Curve CurveOf(Outcome outcome) =>
            new ResultFigures(outcome).SolutionCurve(Name(outcome.Options.Method)) with
            {
                Style = (int)outcome.Options.Method,
            };
        IEnumerable<Figure> solutions = first.IsLine
            ?
            [
                new Chart("index", "value")
                {
                    Curves = [.. outcomes.DistinctBy(outcome => Rule(outcome.Options)).Select(CurveOf), .. first.TruthCurve()],
                }.ToFigure("Solutions", "One for each way of choosing λ; the other methods give the first."),
            ]
            : outcomes.Select(outcome => new ResultFigures(outcome).Solution(Name(outcome.Options.Method)));
        Figure?[] pictures = [first.Data(), first.Truth(), .. solutions];
        return page.Heading("Solutions").Figures(pictures.OfType<Figure>(), isWide: first.IsLine).ToString();
    }
}
