using static Pnt.Solver.Wording;

namespace Pnt.Cli;

/// <summary>Tells the user how a job went.</summary>
internal static class Presenter
{
    private const int MostFramesListed = 3;

    /// <summary>Prints the result, and returns the exit code.</summary>
    public static int Conclude(Screen screen, Outcome outcome, IReadOnlyList<string> written, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.Print(screen, json => JsonOutput.WriteOutcome(json, outcome));
        }
        else if (!screen.IsQuiet && outcome.Result.HasSolution)
        {
            foreach (var (label, value) in Facts(outcome).Concat(written.Select(path => ("wrote", path))))
            {
                screen.Out.WriteLine($"{label,-15} {value}");
            }

            if (written.Count == 0)
            {
                screen.Note("nothing was written. Add -o FILE to keep the solution.");
            }
        }

        if (outcome.SetAsideCount > 0 && outcome.Choices.Recipe.Kind != PriorKind.Edges)
        {
            screen.Note(
                $"{DescribeSetAside(outcome)} were set aside as outliers: hot, dead, saturated, or in a border that does not fit. " +
                $"{CommonFlags.Report} shows them, and {CommonFlags.Outliers} off keeps them.");
        }

        outcome.FitWarnings.ToList().ForEach(screen.Warn);
        outcome.Failures.ToList().ForEach(screen.Fail);
        return ExitCode.Of(outcome.Result.Status);
    }

    /// <summary>The facts of a job, as labels and values.</summary>
    public static IEnumerable<(string Label, string Value)> Facts(Outcome outcome)
    {
        InversionResult result = outcome.Result;
        Recipe recipe = outcome.Choices.Recipe;
        bool isGaussian = recipe.Kind == PriorKind.Gaussian;
        string steps = Count(result.Frames.Sum(frame => (long)frame.Solve.Iterations), outcome.Choices.StepName);
        string method = isGaussian || outcome.Options.Method == SolverMethod.Fbp ? $" of {Name(outcome.Options.Method)}" : "";
        string frames = result.Frames.Count > 1 ? $" in each of {result.Frames.Count} frames" : "";
        yield return ("status", $"{Name(result.Status)} after {steps}{method}, {Seconds(result.SolvingSeconds)}");
        yield return ("problem", $"{outcome.Lead.DataCount:N0} data, {Count(outcome.Problem.UnknownCount, "unknown")}{frames}");
        if (outcome.Problem.Center is (double center, IsFound: true))
        {
            yield return ("center", $"{center}");
        }

        if (outcome.Problem.LearnedPsf is { } psf)
        {
            yield return ("PSF", $"{psf}, learned");
        }

        if (outcome.Choices.IsOfOnePart)
        {
            yield return ("channels", $"{outcome.Problem.Parts!.Frames.Length}, solved apart; the choices below are those of channel " +
                $"{outcome.Problem.Parts.Shown}");
        }

        string how = !result.Prior.IsLearned ? "" : isGaussian ? "learned" : outcome.Choices.IsAutomatic ? "chosen" : "";
        yield return ("prior", result.Prior + (how == "" ? "" : $", {how} in {Seconds(result.LearningSeconds)}"));
        if (recipe.IsBounded)
        {
            yield return ("bounds", BoundsText.Of(recipe.Bounds));
        }

        if (recipe.Law.IsPoisson)
        {
            yield return ("noise", $"{recipe.Law}");
        }

        if (outcome.Flaws.Describe().ToArray() is [_, ..] flaws)
        {
            yield return ("modelled", string.Join("; ", flaws));
        }

        if (outcome.SetAsideCount > 0)
        {
            yield return ("set aside", DescribeSetAside(outcome));
        }

        if (outcome.Choices.IsMeanFitted && isGaussian)
        {
            yield return ("prior mean", Each(result, frame => frame.PriorMean ?? 0));
        }

        if (result.PsfError > 0)
        {
            yield return ("PSF error", $"{result.PsfError}{(result.Prior.IsLearned ? "; the data do not quite fit this PSF" : "")}");
        }

        string limit = outcome.Lead is { Solve.IsNoiseAtLimit: true, NoiseStd: > 0 } ? "; it may be less" : "";
        yield return ("noise std", Each(result, frame => frame.NoiseStd) + (outcome.Choices.IsNoiseEstimated ? $", estimated{limit}" : ""));
        if (outcome.Options.Method != SolverMethod.Fbp)
        {
            yield return ("rule", Rule(outcome.Options));
            yield return ("lambda", Each(result, frame => frame.Solve.Lambda));
            yield return ("mu = 1/lambda", Each(result, frame => frame.Solve.Mu));
        }

        yield return ("misfit / m", Each(result, frame => frame.Solve.ResidualSquared / frame.DataCount));
        if (result.RelativeError is { } error)
        {
            yield return ("relative error", Number(error));
        }

        if (result.HasErrorBars)
        {
            yield return ("posterior std", DescribeErrorBars(outcome));
        }

        if (result.HasSolution && RepeatFlags.Of(outcome) is { Length: > 0 } flags)
        {
            yield return ("to repeat", flags);
        }
    }

    /// <summary>A number of each frame, if they are few, and else of the one that speaks for all.</summary>
    private static string Each(InversionResult result, Func<FrameResult, double> number)
    {
        bool isFew = result.Frames.Count <= MostFramesListed;
        int[] listed = isFew ? [.. Enumerable.Range(0, result.Frames.Count)] : [result.LeadIndex];
        string[] values = Array.ConvertAll(listed, index => Number(number(result.Frames[index])));
        return isFew && values.Distinct().Count() == 1
            ? values[0]
            : string.Join("; ", values.Zip(listed, (value, index) => $"{value} ({result.DataLayout.Name(index)})"));
    }

    private static string DescribeSetAside(Outcome outcome) => $"{outcome.SetAsideCount:N0} of {outcome.Problem.DataLayout.Length:N0} data";

    private static string DescribeErrorBars(Outcome outcome)
    {
        double typical = outcome.TypicalDeviation;
        string how = outcome.Result.SampleCount > 0 ? $"from {outcome.Result.SampleCount} samples"
            : outcome.Choices.IsNonlinear ? "of the last linearization"
            : outcome.Choices.Recipe.IsGaussian ? "exact"
            : "approximate";
        return double.IsFinite(typical) ? $"{Number(typical)} rms, {how}, {Seconds(outcome.Result.PosteriorSeconds)}" : "unbounded";
    }
}
