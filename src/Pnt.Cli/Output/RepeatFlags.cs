namespace Pnt.Cli;

/// <summary>Whatever a run chose for itself, as flags that give the same answer.</summary>
internal static class RepeatFlags
{
    // Enough that the answer moves by far less than the default tolerance.
    private const int Digits = 6;

    /// <summary>Empty if nothing was chosen.</summary>
    public static string Of(Outcome outcome)
    {
        List<string> flags = [];
        if (outcome.Problem.Center is (double center, IsFound: true))
        {
            flags.Add($"{TomoFlags.Center} {center}");
        }

        if (outcome.Problem.LearnedPsf is { } psf)
        {
            flags.Add($"{BlurFlags.Psf} {psf}");
        }

        // Each channel makes its own choices again.
        if (outcome.Choices.IsOfOnePart)
        {
            return string.Join(' ', flags);
        }

        if (outcome.Choices.Recipe.Kind == PriorKind.Gaussian)
        {
            flags.AddRange(OfGaussian(outcome));
        }
        else if (outcome.Choices.IsAutomatic)
        {
            // The other priors find the same noise and weight again.
            flags.Add($"{CommonFlags.Prior} {outcome.Result.Prior}");
        }

        return string.Join(' ', flags.Concat(OfRecipe(outcome)));
    }

    /// <summary>These spare the search. Several frames each have their own mean, noise and μ, which no one flag can give.</summary>
    private static IEnumerable<string> OfGaussian(Outcome outcome)
    {
        Prior prior = outcome.Result.Prior;
        FrameResult? only = outcome.Problem.DataLayout.Count == 1 ? outcome.Lead : null;
        if (prior.IsLearned)
        {
            yield return $"{CommonFlags.Prior} {prior}";
        }

        if (outcome.Choices.IsMeanFitted && (only is not null || prior.IsLearned))
        {
            yield return $"{CommonFlags.PriorMean} {(only?.PriorMean is { } mean ? $"{mean}" : "auto")}";
        }

        if (prior.IsLearned && outcome.Result.PsfError > 0)
        {
            yield return $"{CommonFlags.PsfError} {outcome.Result.PsfError}";
        }

        if (outcome.Choices.IsNoiseEstimated && !outcome.Result.Noise.IsPoisson && only is { Solve.Lambda: > 0 })
        {
            yield return $"{CommonFlags.NoiseStd} {Wording.Number(only.Value.NoiseStd, Digits)}";
        }

        if (Wording.Rule(outcome.Options) == "evidence" && only is { Solve.Lambda: > 0 })
        {
            yield return $"{CommonFlags.Mu} {Wording.Number(only.Value.Solve.Mu, Digits)}";
        }
        else if (outcome.Choices is { IsAutomatic: true, IsNoiseEstimated: false } && Wording.Rule(outcome.Options) == "evidence")
        {
            yield return $"{CommonFlags.Rule} evidence";
        }
    }

    private static IEnumerable<string> OfRecipe(Outcome outcome)
    {
        var (kind, law, bounds, isRobust) = outcome.Choices.Recipe;
        if (law.IsPoisson && outcome.Choices.IsNoiseEstimated)
        {
            yield return $"{CommonFlags.Noise} {law}";
        }

        if (outcome.Choices.Picked.Contains(Setting.Bounds) && bounds != Recipe.Unbounded)
        {
            yield return $"{CommonFlags.Bounds} {BoundsText.Of(bounds)}";
        }

        if (outcome.Choices.Picked.Contains(Setting.Outliers) && isRobust && (kind != PriorKind.Gaussian || outcome.SetAsideCount > 0))
        {
            yield return $"{CommonFlags.Outliers} on";
        }
    }
}
