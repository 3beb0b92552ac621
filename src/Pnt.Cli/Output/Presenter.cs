using static Pnt.Cli.Wording;

namespace Pnt.Cli;

/// <summary>Tells the user how a job went.</summary>
internal static class Presenter
{
    /// <summary>Prints the result, and returns the exit code.</summary>
    public static int Conclude(Session session, Outcome outcome, IReadOnlyList<string> written)
    {
        if (session.Arguments.Has(CommonFlags.Json))
        {
            JsonOutput.Print(session, json => JsonOutput.WriteOutcome(json, session, outcome));
        }
        else if (!session.IsQuiet && outcome.HasSolution)
        {
            foreach (var (label, value) in Facts(outcome).Concat(written.Select(path => ("wrote", path))))
            {
                session.Terminal.Out.WriteLine($"{label,-15} {value}");
            }

            if (written.Count == 0)
            {
                session.Note("nothing was written. Add -o FILE to keep the solution.");
            }
        }

        outcome.Warnings.ToList().ForEach(session.Warn);
        foreach (FrameOutcome frame in outcome.Frames.Where(frame => frame.Result.Status != SolveStatus.Converged))
        {
            string which = frame.Name.Length > 0 ? $"{frame.Name}: " : "";
            session.Terminal.Error.WriteLine($"pnt: {which}{Name(frame.Result.Status)}: {Explain(frame, outcome.Options)}");
        }

        return ExitCode.Of(outcome.Status);
    }

    /// <summary>The facts of a job, as labels and values.</summary>
    public static IEnumerable<(string Label, string Value)> Facts(Outcome outcome)
    {
        const int MostFramesListed = 3;
        IEnumerable<FrameOutcome> listed = outcome.Frames.Count <= MostFramesListed ? outcome.Frames : [outcome.Lead];
        string Each(Func<FrameOutcome, string> value) =>
            listed.Select(value).Distinct().Count() == 1 && outcome.Frames.Count <= MostFramesListed
                ? value(outcome.Lead)
                : string.Join("; ", listed.Select(frame => frame.Name.Length > 0 ? $"{value(frame)} ({frame.Name})" : value(frame)));

        int steps = outcome.Frames.Sum(frame => frame.Result.Iterations);
        string frames = outcome.Frames.Count > 1 ? $" in each of {outcome.Frames.Count} frames" : "";
        yield return (
            "status",
            $"{Name(outcome.Status)} after {Count(steps, "step")} of {Name(outcome.Options.Method)}, {Seconds(outcome.Seconds.Solve)}");
        yield return ("problem", $"{outcome.Lead.ObservedCount:N0} data, {Count(outcome.Problem.Model.Columns, "unknown")}{frames}");
        if (outcome.Problem.Center is (double center, IsFound: true))
        {
            yield return ("center", $"{center}");
        }

        yield return ("prior", outcome.Prior.Name + (outcome.Prior.IsLearned ? $", learned in {Seconds(outcome.Seconds.Learn)}" : ""));
        if (outcome.Job.Mean.IsFitted)
        {
            yield return ("prior mean", Each(frame => Number(frame.PriorMean ?? 0)));
        }

        if (outcome.Options.PsfError is > 0 and double psfError)
        {
            yield return ("PSF error", $"{psfError}{(outcome.Prior.IsLearned ? "; the data do not quite fit this PSF" : "")}");
        }

        string origin =
            outcome.Job.Noise.IsGiven ? ""
            : outcome.Lead is { Result.IsNoiseAtLimit: true, NoiseStd: > 0 } ? ", estimated; it may be less"
            : ", estimated";
        yield return ("noise std", Each(frame => Number(frame.NoiseStd)) + origin);
        yield return ("rule", Rule(outcome.Options));
        yield return ("lambda", Each(frame => Number(frame.Result.Lambda)));
        yield return ("mu = 1/lambda", Each(frame => Number(frame.Result.Mu)));
        yield return ("misfit / m", Each(frame => Number(frame.Result.ResidualSquared / frame.ObservedCount)));
        if (outcome.RelativeError is { } error)
        {
            yield return ("relative error", Number(error));
        }

        if (outcome.Uncertainty is { } uncertainty)
        {
            string how = uncertainty.SampleCount == 0 ? "exact" : $"from {uncertainty.SampleCount} samples";
            yield return ("posterior std", $"{Number(uncertainty.TypicalDeviation)} rms, {how}, {Seconds(outcome.Seconds.Posterior)}");
        }

        if (outcome.HasSolution && RepeatFlags.Of(outcome) is { Length: > 0 } flags)
        {
            yield return ("to repeat", flags);
        }
    }

    public static string Explain(FrameOutcome frame, SolverOptions options)
    {
        SolveResult result = frame.Result;
        double misfit = result.ResidualSquared / frame.ObservedCount;
        string reached = $"after {result.Iterations} steps the error bound is {Number(result.ErrorBound, 2)}" +
            (Rule(options) == "discrepancy" ? $", and the misfit is {Number(misfit / result.Tau)} times its target" : "");
        string unitsHint =
            options.Method == SolverMethod.PntAdaptive ? "" : " The default method does not depend on units, and may do better.";
        return result.Status switch
        {
            SolveStatus.NoiseTooSmall =>
                $"no solution fits the data to a noise of {Number(frame.NoiseStd)}. " +
                $"A standard deviation of {Number(frame.ReachableNoiseStd)} " +
                $"({Number(frame.ReachableNoiseStd / frame.NoiseStd, 3)} times as much) can be reached. " +
                "Raise the noise, leave it out to have it estimated, or check the model and the prior.",
            SolveStatus.NoiseTooLarge =>
                $"the prior mean already fits the data to a noise of {Number(frame.NoiseStd)}; it misses them by only " +
                $"{Number(frame.NoiseStd * Math.Sqrt(misfit))}. Check the noise's unit, or leave it out to have it estimated.",
            SolveStatus.MaxIterations => $"{reached}. Raise --max-iter, or check that the noise is not too small.{unitsHint}",
            SolveStatus.Stalled => $"{reached}, and rounding errors allow no better. Loosen --tol, or check the noise.{unitsHint}",
            _ => $"{reached}.",
        };
    }
}
