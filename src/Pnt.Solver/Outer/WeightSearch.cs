namespace Pnt.Solver;

/// <summary>The discrepancy principle for any <see cref="Refiner"/>: secants on the logarithms of the weight and the misfit.</summary>
internal static class WeightSearch
{
    private const double LongestStride = 10, RoughTolerance = 1e-3;

    // A loop that does not converge has a misfit that is no smoother than this.
    private const double InexactTolerance = 5e-3;

    // A weight this far from the one that suits the data is taken for 0 or infinity.
    private const double Farthest = 1e9;
    private const int MostTrials = 60;

    /// <summary>The scratch is as long as the data.</summary>
    public static (SolveStatus Status, double Weight) Meet(
        Refiner refiner, ReadOnlySpan<Estimate> frames, double start, Settings settings, StepLog log, Span<double> scratch)
    {
        double tolerance = refiner.IsExact ? settings.Tolerance : Math.Max(settings.Tolerance, InexactTolerance);
        double at = Math.Log(start), below = double.NegativeInfinity, above = double.PositiveInfinity;
        (double At, double Miss)? previous = null;
        double accuracy = Math.Max(tolerance, RoughTolerance);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            SolveStatus status = refiner.Run(frames, Math.Exp(at), accuracy, log);
            double miss = Miss(frames, settings, scratch);
            if (status != SolveStatus.Converged || (Math.Abs(miss) <= tolerance && accuracy <= tolerance))
            {
                return (status, Math.Exp(at));
            }

            if (Math.Abs(at - Math.Log(start)) > Math.Log(Farthest) || IsLevel(at, miss, previous, below, above))
            {
                return (miss > 0 ? SolveStatus.NoiseTooSmall : SolveStatus.NoiseTooLarge, Math.Exp(at));
            }

            // What rough solves showed need not hold for closer ones.
            double closer = Math.Clamp(Math.Abs(miss) / 30, tolerance / 10, accuracy);
            if (closer < accuracy / 3 || (closer < accuracy && Math.Abs(miss) <= tolerance))
            {
                accuracy = closer;
                below = double.NegativeInfinity;
                above = double.PositiveInfinity;
            }
            else if (miss < 0)
            {
                below = at;
            }
            else
            {
                above = at;
            }

            double next = at + Stride(at, miss, previous);
            previous = (at, miss);
            at = next > below && next < above ? next : (below + above) / 2;
        }

        return (SolveStatus.Stalled, Math.Exp(previous!.Value.At));
    }

    private static double Miss(ReadOnlySpan<Estimate> frames, Settings settings, Span<double> scratch)
    {
        double misfit = 0, target = 0;
        foreach (Estimate frame in frames)
        {
            settings.ObservedCount = frame.Likelihood.UsedCount;
            misfit += frame.Likelihood.Pull(frame.Prediction, scratch);
            target += settings.Target;
        }

        return Math.Log(misfit / target);
    }

    private static double Stride(double at, double miss, (double At, double Miss)? previous)
    {
        const double TypicalSlope = 0.2;
        double slope = previous is { } other ? (miss - other.Miss) / (at - other.At) : TypicalSlope;
        double longest = Math.Log(LongestStride);
        return Math.Clamp(-miss / (slope > 0 ? slope : TypicalSlope / LongestStride), -longest, longest);
    }

    /// <summary>Whether a whole stride, with no root in sight, has closed next to none of the gap.</summary>
    private static bool IsLevel(double at, double miss, (double At, double Miss)? previous, double below, double above)
    {
        const double LeastShare = 0.003;
        return previous is { } other && !double.IsFinite(above - below) && Math.Abs(at - other.At) > 0.99 * Math.Log(LongestStride) &&
            Math.Abs(miss - other.Miss) < LeastShare * Math.Abs(miss) && Math.Abs(miss) < Math.Abs(other.Miss) * (1 + LeastShare);
    }
}
