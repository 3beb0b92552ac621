namespace Pnt.Cli;

/// <summary>The page for one solve.</summary>
internal static class SolveReport
{
    public static string Render(Outcome outcome)
    {
        var page = new Page($"Pnt: {outcome.Problem.Title}");
        if (outcome.Lead.Result.Status != SolveStatus.Converged)
        {
            page.Paragraph($"Not converged: {Presenter.Explain(outcome.Lead, outcome.Options)}", isAlert: true);
        }

        foreach (string warning in outcome.Warnings)
        {
            page.Paragraph($"Warning: {warning}", isAlert: true);
        }

        page.Facts(Presenter.Facts(outcome)).Heading("Result");
        if (outcome.Problem.DataLayout.Count > 1)
        {
            page.Paragraph(
                $"The residual and the curves are for one frame: {outcome.Problem.DataLayout.Name(outcome.Problem.ShownFrame)}.");
        }

        var figures = new ResultFigures(outcome);
        Figure?[] pictures =
        [
            figures.Data(),
            figures.Solution(),
            figures.StandardDeviation(),
            figures.Truth(),
            figures.Residual(),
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
