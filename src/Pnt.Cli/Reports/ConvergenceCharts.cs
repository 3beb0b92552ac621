namespace Pnt.Cli;

/// <summary>The error, λ and the merit against the step, for one outcome or for several on shared axes.</summary>
internal static class ConvergenceCharts
{
    public static IEnumerable<(string Name, string Title, string Caption, Chart Chart)> Of(IReadOnlyList<Outcome> outcomes)
    {
        Run[] runs = [.. outcomes.Select(outcome => Run.Of(outcome, isAlone: outcomes.Count == 1)).OfType<Run>()];
        if (runs.Length == 0)
        {
            yield break;
        }

        int lastStep = runs.Where(run => !run.IsBaseline).Select(run => run.Frame.Solve.Iterations).DefaultIfEmpty(1).Max();
        Chart Plot(string label, IEnumerable<Run> shown, Func<Run, Curve> curveOf) =>
            new($"{outcomes[0].Choices.StepName} k", label)
            {
                IsLogarithmic = true,
                Curves = [.. shown.Select(run => run.Styled(curveOf(run), lastStep))],
            };

        if (runs.All(run => run.Detail.Errors.Count > 0))
        {
            Chart errors = Plot("relative error", runs, run => new("", run.Detail.Errors));
            yield return ("error", "Relative error", "The distance from the truth, over the truth's norm.", errors);
        }

        Chart multipliers = Plot("λ", runs, run => run.Steps(step => step.Lambda));
        yield return ("lambda", "Multiplier λ", "The regularization parameter is μ = 1/λ.", multipliers);
        Run[] withMerit = Array.FindAll(runs, run => Wording.IsDiscrepancy(run.Options) && !run.IsBaseline);
        if (withMerit.Length > 0 && !outcomes[0].Choices.IsNonlinear)
        {
            Chart merits = Plot("merit h", withMerit, run => run.Steps(step => step.Merit));
            yield return ("merit", "Merit", "Half the squared residual of the Lagrange equations; 0 at the solution.", merits);
        }

        Chart misfits = Plot("misfit / m", runs, run => run.Steps(step => step.ResidualSquared / run.Frame.DataCount));
        yield return ("misfit", "Misfit", "The squared residual in the noise's norm, for each datum. Pure noise gives 1.", misfits);
    }

    public static IEnumerable<Figure> Figures(IReadOnlyList<Outcome> outcomes) =>
        Of(outcomes).Select(plot => plot.Chart.ToFigure(plot.Title, plot.Caption));

    /// <summary>The steps of the frame that a report shows.</summary>
    private sealed record Run(SolverOptions Options, FrameResult Frame, FrameDetail Detail, bool IsAlone)
    {
        /// <summary>Among other methods the direct baselines are levels to reach, not iterations.</summary>
        public bool IsBaseline => !IsAlone && Options.Method is SolverMethod.TikhonovDiscrepancy or SolverMethod.TikhonovOptimal;

        /// <summary>Null if that frame took no step.</summary>
        public static Run? Of(Outcome outcome, bool isAlone)
        {
            int index = outcome.Result.Layout.MiddleFrame;
            return outcome.Result.Details.ElementAtOrDefault(index) is { History.Length: > 0 } detail
                ? new(outcome.Options, outcome.Result.Frames[index], detail, isAlone)
                : null;
        }

        public Curve Steps(Func<Iteration, double> value) => Curve.OfSteps("", Detail.History, value);

        public Curve Styled(Curve curve, int lastStep)
        {
            curve = curve with { Name = Wording.Name(Options.Method), Style = IsAlone ? 0 : (int)Options.Method };
            double level = curve.Points[^1].Y;
            return IsBaseline ? curve with { IsReference = true, Points = [(1, level), (lastStep, level)] } : curve;
        }
    }
}
