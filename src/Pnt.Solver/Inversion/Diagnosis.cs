namespace Pnt.Solver;

/// <summary>What a frame's residual says about the noise and the model.</summary>
internal static class Diagnosis
{
    // An honest fit leaves some correlation of either sign. Past this, the given noise is worth the time of a second opinion.
    private const double Suspicious = 0.25;

    // Past this the residual is mostly pattern.
    private const double FarFromWhite = 0.45;

    // Under a mild blur, the estimate for a photograph can be low by a factor of 1.3.
    private const double Disagreement = 1.4;

    // With less than this share of the noise left in the residual, the estimate rests on the prior alone.
    private const double LeastMisfit = 0.02;

    // Few data leave more to chance: a correlation must pass this many of its standard errors too.
    private const double StandardErrors = 4;

    /// <summary>Whether a noise that was given deserves a second opinion.</summary>
    public static bool IsDoubtful(FrameResult frame) => frame.Solve.Status == SolveStatus.Converged
        ? Math.Abs(frame.ResidualCorrelation) > Threshold(Suspicious, frame)
        : frame.Solve.Status != SolveStatus.Cancelled;

    /// <summary>The frame with its warnings. One that has no solution needs none besides its status.</summary>
    public static FrameResult Judge(FrameResult frame, Choices choices)
    {
        SolveResult solve = frame.Solve;
        if (!frame.HasSolution || solve.IsUnexplained)
        {
            return frame.With(WarningKind.ModelBlind, solve.IsUnexplained);
        }

        double ratio = frame.NoiseStd / frame.SuggestedNoiseStd ?? 1;
        bool disagrees = Math.Abs(Math.Log(ratio)) > Threshold(Math.Log(Disagreement), frame);

        // A pattern is no news if the noise was found to have a colour.
        bool isPatterned = solve.Status == SolveStatus.Converged && choices.NoiseColor == 0 &&
            frame.ResidualCorrelation > Threshold(FarFromWhite, frame);
        bool isUnresolved = choices.IsNoiseEstimated && solve.Iterations > 0 && solve.ResidualSquared < LeastMisfit * frame.ObservedCount;
        return frame
            .With(WarningKind.NoiseDisagrees, disagrees)
            .With(WarningKind.ResidualNotWhite, isPatterned)
            .With(WarningKind.NoiseUnresolved, isUnresolved);
    }

    private static double Threshold(double limit, FrameResult frame) => Math.Max(limit, StandardErrors / Math.Sqrt(frame.ObservedCount));
}
