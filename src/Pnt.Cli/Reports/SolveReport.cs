namespace Pnt.Cli;

/// <summary>The page for one solve.</summary>
internal static class SolveReport
{
    public static string Render(Outcome outcome)
    {
        FrameLayout layout = outcome.Problem.DataLayout;
        var page = new Page($"Pnt: {outcome.Job.Title}");
        if (outcome.Lead.Solve.Status != SolveStatus.Converged)
        {
            string frame = layout.Count > 1 ? $" in {layout.Name(outcome.Result.LeadIndex)}" : "";
            page.Paragraph($"Not converged{frame}: {WarningText.Explain(outcome.Lead, outcome.Choices)}", isAlert: true);
        }

        foreach (string warning in outcome.FitWarnings)
        {
            page.Paragraph($"Warning: {warning}", isAlert: true);
        }

        page.Facts(Presenter.Facts(outcome)).Heading("Result");
        if (layout.Count > 1)
        {
            page.Paragraph($"The residual and the curves are for one frame: {layout.Name(layout.MiddleFrame)}.");
        }

        var figures = new ResultFigures(outcome);
        Figure?[] pictures =
        [
            figures.Data(),
            figures.Solution(),
            figures.StandardDeviation(),
            figures.Truth(),
            figures.Residual(),
            figures.SetAside(),
            figures.Error(),
        ];
        page.Figures(pictures.OfType<Figure>(), isWide: figures.IsLine);
        if (ConvergenceCharts.Figures([outcome]).ToArray() is { Length: > 0 } curves)
        {
            page.Heading("Convergence").Figures(curves, isWide: true);
        }

        return page.ToString();
    }
}
