namespace Pnt.Cli;

/// <summary>Whatever a run chose for itself, as flags that give the same answer without the search.</summary>
internal static class RepeatFlags
{
    // Enough that the answer moves by far less than the default tolerance.
    private const int Digits = 6;

    /// <summary>Empty if nothing was chosen. Several frames each have their own mean, noise and μ, which no one flag can give.</summary>
    public static string Of(Outcome outcome)
    {
        Prior prior = outcome.Result.Prior;
        FrameResult? only = outcome.Problem.DataLayout.Count == 1 ? outcome.Lead : null;
        List<string> flags = [];
        if (outcome.Problem.Center is (double center, IsFound: true))
        {
            flags.Add($"{TomoFlags.Center} {center}");
        }

        if (prior.IsLearned)
        {
            flags.Add($"{CommonFlags.Prior} {prior}");
        }

        if (outcome.Choices.IsMeanFitted && (only is not null || prior.IsLearned))
        {
            flags.Add($"{CommonFlags.PriorMean} {(only?.PriorMean is { } mean ? $"{mean}" : "auto")}");
        }

        if (prior.IsLearned && outcome.Result.PsfError > 0)
        {
            flags.Add($"{CommonFlags.PsfError} {outcome.Result.PsfError}");
        }

        if (outcome.Choices.IsNoiseEstimated && only is { Solve.Lambda: > 0 })
        {
            flags.Add($"{CommonFlags.NoiseStd} {Wording.Number(only.Value.NoiseStd, Digits)}");
        }

        if (Wording.Rule(outcome.Options) == "evidence" && only is { Solve.Lambda: > 0 })
        {
            flags.Add($"{CommonFlags.Mu} {Wording.Number(only.Value.Solve.Mu, Digits)}");
        }

        return string.Join(' ', flags);
    }
}
