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

        page.Facts(Presenter.Facts(outcome));
        if (Cuts(outcome) is [_, ..] cuts)
        {
            page.Heading("Volume").Figures(cuts, isWide: false);
        }

        if ((outcome.Streamed is { } streamed ? streamed.Traced : outcome) is { } shown)
        {
            AddFrame(page, shown, layout);
        }

        return page.ToString();
    }

    /// <summary>Three cuts on one grey scale through a volume, or through the slices of a scan. A few wild values do not set it.</summary>
    private static Figure[] Cuts(Outcome outcome)
    {
        const double OutsideShare = 0.001;
        if (!VolumeCuts.Suits(outcome.Problem))
        {
            return [];
        }

        VolumeCuts cuts = outcome.Streamed?.Cuts ?? new(outcome.Problem.SolutionLayout.Shape);
        cuts.Add(0, outcome.Result.Solution);
        double[] sorted = [.. cuts.Planes.SelectMany(plane => plane.Values).Where(double.IsFinite).DefaultIfEmpty(0).Order()];
        int outside = (int)(OutsideShare * sorted.Length);
        return Array.ConvertAll(cuts.Planes, plane =>
            new Raster(plane.Shape, [plane.Values]).ToFigure(
                plane.Title, $"{Shapes.Describe(plane.Shape)}.", (sorted[outside], sorted[^(outside + 1)])));
    }

    /// <summary>The outcome may be only a part of the data, which have the layout.</summary>
    private static void AddFrame(Page page, Outcome outcome, FrameLayout layout)
    {
        page.Heading("Result");
        if (layout.Count > 1)
        {
            page.Paragraph($"The residual and the curves are for one frame: {layout.Name(layout.MiddleFrame)}.");
        }
        else if (layout.FrameShape.Length > outcome.Problem.DataLayout.FrameShape.Length)
        {
            page.Paragraph("These are the middle view and the middle slice.");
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
    }
}
