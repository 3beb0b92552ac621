using static Pnt.Solver.Wording;

namespace Pnt.Solver;

/// <summary>The wording of what went wrong in a result.</summary>
internal static class WarningText
{
    private static readonly WarningKind[] KindsOfFit =
        [WarningKind.ModelBlind, WarningKind.NoiseDisagrees, WarningKind.ResidualNotWhite, WarningKind.NoiseUnresolved];

    /// <summary>One warning for each kind of bad fit, however many frames have it, and one for each frame that did not converge.</summary>
    public static IReadOnlyList<InversionWarning> Of(InversionResult result) => IsClean(result) ? [] : Describe(result).ToArray();

    public static InversionWarning MissingData(long missing, long total, Vocabulary names) =>
        new(WarningKind.MissingData, $"{names.Quote(Setting.Data)}: {missing:N0} of {total:N0} values are NaN, and are left out.");

    /// <summary>Why a frame did not converge, and what to do.</summary>
    public static string Explain(FrameResult frame, Choices choices)
    {
        SolveResult result = frame.Solve;
        Vocabulary names = choices.Names;
        double misfit = result.ResidualSquared / frame.DataCount;
        double reachable = frame.ReachableNoiseStd ?? 0;
        string reached = $"after {result.Iterations} {choices.StepName}s the error bound is {Number(result.ErrorBound, 2)}" +
            (IsDiscrepancy(choices.Solver) ? $", and the misfit is {Number(misfit / result.Tau)} times its target" : "");
        string unitsHint =
            choices.Solver.Method == SolverMethod.PntAdaptive ? "" : " The default method does not depend on units, and may do better.";
        return result.Status switch
        {
            SolveStatus.NoiseTooSmall =>
                $"no solution fits the data to a noise of {Number(frame.NoiseStd)}. A standard deviation of {Number(reachable)} " +
                $"({Number(reachable / frame.NoiseStd, 3)} times as much) can be reached. " +
                "Raise the noise, leave it out to have it estimated, or check the model and the prior.",
            SolveStatus.NoiseTooLarge =>
                $"the prior mean already fits the data to a noise of {Number(frame.NoiseStd)}; it misses them by only " +
                $"{Number(frame.NoiseStd * Math.Sqrt(misfit))}. Check the noise's unit, or leave it out to have it estimated.",
            SolveStatus.MaxIterations => $"{reached}. Raise {names[Setting.MaxIter]}, or check that the noise is not too small.{unitsHint}",
            SolveStatus.Stalled =>
                $"{reached}, and rounding errors allow no better. Loosen {names[Setting.Tol]}, or check the noise.{unitsHint}",
            SolveStatus.Diverged =>
                $"after {Count(result.Iterations, choices.StepName)} no step improves the fit, or the model fails at every one. " +
                "Test the Jacobian against differences, start nearer, or give bounds within which the model is defined.",
            _ => $"{reached}.",
        };
    }

    private static bool IsClean(InversionResult result)
    {
        bool isClean = result.MissingCount == 0 && result.SampleStatus != SolveStatus.MaxIterations;
        for (int i = 0; i < result.Frames.Count && isClean; i++)
        {
            isClean = result.Frames[i] is { Solve.Status: SolveStatus.Converged, HasWarnings: false };
        }

        return isClean;
    }

    private static IEnumerable<InversionWarning> Describe(InversionResult result)
    {
        Vocabulary names = result.Choices.Names;
        if (result.MissingCount > 0)
        {
            yield return MissingData(result.MissingCount, result.DataLayout.Length, names);
        }

        int[] all = [.. Enumerable.Range(0, result.Frames.Count)];
        foreach (WarningKind kind in KindsOfFit)
        {
            if (Array.FindAll(all, index => result.Frames[index].Has(kind)) is [int first, .. var others])
            {
                yield return new(kind, Prefix(result, first, others.Length) + OfFit(kind, result.Frames[first], result.Choices), first);
            }
        }

        if (result.SampleStatus == SolveStatus.MaxIterations)
        {
            yield return new(WarningKind.SamplesNotConverged, $"some samples ran out of steps. Raise {names[Setting.MaxIter]}.");
        }

        foreach (int index in all.Where(index => result.Frames[index].Solve.Status != SolveStatus.Converged))
        {
            FrameResult frame = result.Frames[index];
            bool isBlanked = result.Layout.Count > 1 && result.HasSolution && !frame.IsWorthKeeping;
            string text = $"{Name(frame.Solve.Status)}: {Explain(frame, result.Choices)}{(isBlanked ? " This frame is NaN." : "")}";
            yield return new(WarningKind.NotConverged, Prefix(result, index, 0) + text, index);
        }
    }

    private static string Prefix(InversionResult result, int frame, int others) => result.DataLayout.Name(frame) switch
    {
        "" => "",
        var name when others == 0 => $"{name}: ",
        var name => $"{name} and {others} more: ",
    };

    private static string OfFit(WarningKind kind, FrameResult frame, Choices choices)
    {
        Vocabulary names = choices.Names;
        if (kind != WarningKind.ResidualNotWhite || choices is { Recipe.Kind: not PriorKind.Edges, UnmodelledFlaws: null })
        {
            return OfFit(kind, frame, names);
        }

        string geometry = $"{names[Setting.Center]}, {names[Setting.Angles]}, {names[Setting.Clockwise]} and any distances";
        string start = $"the residual is far from white: neighbours correlate by {Number(frame.ResidualCorrelation, 2)}.";
        double misses = Math.Sqrt(frame.Solve.ResidualSquared / frame.DataCount);
        return choices.UnmodelledFlaws?.Describe().ToArray() switch
        {
            null => $"no object fits this scan: the views are missed by {Number(misses, 2)} times their noise. " +
                $"Check {geometry}, the flat, and whether the object moved. {names.Switch(Setting.Residual)} shows the residual.",
            [] => $"{start} The detector and the source show no flaw, so either the noise is correlated, as in most real scans, which " +
                $"makes error bars too narrow; or the geometry is wrong. {names.With(Setting.Prior, "auto")} tells which.",
            var flaws => $"{start} The scan has {string.Join("; ", flaws)}. {names.With(Setting.Prior, "auto")} models that.",
        };
    }

    private static string OfFit(WarningKind kind, FrameResult frame, Vocabulary names) => kind switch
    {
        WarningKind.ModelBlind => "the model explains none of the data, so the result is the prior mean. Check the model.",
        WarningKind.NoiseDisagrees =>
            $"the given noise, {Number(frame.NoiseStd)}, disagrees with the data, " +
            $"which suggest {Number(frame.SuggestedNoiseStd ?? 0, 3)}. " +
            $"The solution may be too {(frame.NoiseStd > frame.SuggestedNoiseStd ? "smooth" : "noisy")}. " +
            "Leave out the noise to have it estimated.",
        WarningKind.ResidualNotWhite =>
            $"the residual is far from white: neighbours correlate by {Number(frame.ResidualCorrelation, 2)}. " +
            "It holds signal, or the noise is correlated, so error bars are too narrow. " +
            $"Check the model and the noise; {names.Switch(Setting.Residual)} shows the residual.",
        _ => $"the data cannot tell noise from signal, so the noise may be underestimated. Give {names[Setting.NoiseStd]} if you know it.",
    };
}
