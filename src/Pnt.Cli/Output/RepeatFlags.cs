namespace Pnt.Cli;

/// <summary>Whatever a run chose for itself, as flags that give the same answer without the search.</summary>
internal static class RepeatFlags
{
    // Enough that the answer moves by far less than the default tolerance.
    private const int Digits = 6;

    /// <summary>Empty if nothing was chosen. Several frames each have their own mean, noise and μ, which no one flag can give.</summary>
    public static string Of(Outcome outcome)
    {
        FrameOutcome? only = outcome.Problem.DataLayout.Count == 1 ? outcome.Lead : null;
        List<string> flags = [];
        if (outcome.Problem.Center is (double center, IsFound: true))
        {
            flags.Add($"{TomoFlags.Center} {center}");
        }

        if (outcome.Prior.IsLearned)
        {
            flags.Add($"{CommonFlags.Prior} {outcome.Prior.Name}");
        }

        if (outcome.Job.Mean.IsFitted && (only is not null || outcome.Prior.IsLearned))
        {
            flags.Add($"{CommonFlags.PriorMean} {(only?.PriorMean is { } mean ? $"{mean}" : "auto")}");
        }

        if (outcome.Prior.PsfError > 0)
        {
            flags.Add($"{CommonFlags.PsfError} {outcome.Prior.PsfError}");
        }

        if (!outcome.Job.Noise.IsGiven && only is { Result.Lambda: > 0 })
        {
            flags.Add($"{CommonFlags.NoiseStd} {Wording.Number(only.NoiseStd, Digits)}");
        }

        if (Wording.Rule(outcome.Options) == "evidence" && only is { Result.Lambda: > 0 })
        {
            flags.Add($"{CommonFlags.Mu} {Wording.Number(only.Result.Mu, Digits)}");
        }

        return string.Join(' ', flags);
    }
}
