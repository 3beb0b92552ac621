namespace Pnt.Cli;

/// <summary>The error, λ and the merit against the step, for one outcome or for several on shared axes.</summary>
internal static class ConvergenceCharts
{
    public static IEnumerable<(string Name, string Title, string Caption, Chart Chart)> Of(IReadOnlyList<Outcome> outcomes)
    {
        var runs = outcomes
            .Select(outcome => (outcome.Options, Frame: outcome.Frames.ElementAtOrDefault(outcome.Problem.ShownFrame)))
            .Where(run => run.Frame?.History.Length > 0).Select(run => (run.Options, Frame: run.Frame!)).ToArray();

        // Among other methods the direct baselines are levels to reach, not iterations.
        bool IsBaseline(SolverOptions options) =>
            outcomes.Count > 1 && options.Method is SolverMethod.TikhonovDiscrepancy or SolverMethod.TikhonovOptimal;
        int lastStep = runs.Where(run => !IsBaseline(run.Options)).Select(run => run.Frame.Result.Iterations).DefaultIfEmpty(1).Max();
        Chart Plot(string label, Func<FrameOutcome, Curve> curveOf, Func<SolverOptions, bool> includes) => new("step k", label)
        {
            IsLogarithmic = true,
            Curves = [.. runs.Where(run => includes(run.Options)).Select(run =>
            {
                            Curve curve = curveOf(run.Frame) with
                            {
                                Name = Wording.Name(run.Options.Method),
                                Style = outcomes.Count > 1 ? (int)run.Options.Method : 0,
                            };
                            return IsBaseline(run.Options)
                                ? curve with
                                {
                                    IsReference = true,
                                    Points = [(1, curve.Points[^1].Y), (lastStep, curve.Points[^1].Y)],
                                }
                                : curve;
            })],
        };

        if (runs.Length == 0)
        {
            yield break;
        }

        if (runs.All(run => run.Frame.Errors.Count > 0))
        {
            yield return (
                "error",
                "Relative error",
                "The distance from the truth, over the truth's norm.",
                Plot("relative error", frame => new("", frame.Errors), _ => true));
        }

        yield return (
            "lambda",
            "Multiplier λ",
            "The regularization parameter is μ = 1/λ.",
            Plot("λ", frame => Curve.OfSteps("", frame.History, step => step.Lambda), _ => true));
        bool HasMerit(SolverOptions options) => Wording.Rule(options) == "discrepancy" && !IsBaseline(options);
        if (runs.Any(run => HasMerit(run.Options)))
        {
            yield return (
                "merit",
                "Merit",
                "Half the squared residual of the Lagrange equations; 0 at the solution.",
                Plot("merit h", frame => Curve.OfSteps("", frame.History, step => step.Merit), HasMerit));
        }

        yield return ("misfit", "Misfit", "‖Ax − b‖² in the noise's norm, for each datum. Pure noise gives 1.",
            Plot("misfit / m", frame => Curve.OfSteps("", frame.History, step => step.ResidualSquared / frame.ObservedCount), _ => true));
    }

    public static IEnumerable<Figure> Figures(IReadOnlyList<Outcome> outcomes) =>
        Of(outcomes).Select(plot => plot.Chart.ToFigure(plot.Title, plot.Caption));
}
