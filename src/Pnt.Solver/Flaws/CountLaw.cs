namespace Pnt.Solver;

/// <summary>Tells counts from ordinary noise, by whether the variance grows in proportion to the level.</summary>
internal static class CountLaw
{
    // No bin's variance is known better than this share, since some signal leaks into each.
    private const double LeastError = 0.07;

    // Counts are taken if their line leaves under this share of a constant's misfit, and the variance grows by this factor.
    private const double MostMisfitShare = 0.3, LeastGrowth = 1.8;

    /// <summary>
    /// The law of the data: the given one with its gaps filled, or with none given whichever fits. The step is the data's, or 0.
    /// </summary>
    public static NoiseLaw Fit(LocalNoise noise, NoiseLaw? given, double step)
    {
        var bins = noise.Bins.ToArray();
        if (given is { IsComplete: true } || bins.Length == 0)
        {
            return given is { IsComplete: false } ? given.Completed(0, (1, 1)) : given ?? NoiseLaw.Gaussian;
        }

        bool mayBeRaw = step > 0 && (given?.Gain ?? step) == step && (given?.Offset ?? 0) == 0 && (given?.Read ?? 0) == 0;
        if (mayBeRaw && AreRawCounts(bins, step))
        {
            return NoiseLaw.Poisson(Decimals.Rounded(step, digits: 6), 0, 0);
        }

        double Misfit(Func<double, double> variance) =>
            bins.Sum(bin => Weight(bin.Count) * Math.Abs(Math.Log(bin.Variance / variance(bin.Level))));

        // The least absolute deviations lie on a line through two of the points.
        var (low, high) = (bins[0].Level, bins[^1].Level);
        var lines = bins.SelectMany(from => bins.Select(to => (From: from, Slope: SlopeOf(from, to, given))))
            .Select(line => (line.Slope, At: (Func<double, double>)(level => line.From.Variance + line.Slope * (level - line.From.Level))))
            .Where(line => line.At(low) > 0 && line.Slope >= 0)
            .ToArray();
        if (lines.Length == 0)
        {
            return given!.Completed(0, (low, bins[0].Variance));
        }

        var (slope, at) = lines.MinBy(line => Misfit(line.At));
        double constant = bins.Min(bin => Misfit(_ => bin.Variance));
        bool isCounts =
            given is not null || (bins.Length > 2 && Misfit(at) < MostMisfitShare * constant && at(high) > LeastGrowth * at(low));
        return isCounts ? (given ?? NoiseLaw.Poisson()).Completed(slope, (low, at(low))) : NoiseLaw.Gaussian;
    }

    /// <summary>
    /// Whether the growth is only fine detail in the bright parts. That passes for noise in a small window, but not in the periodogram,
    /// whose variance is then that of the quietest bin and not the bins' mean.
    /// </summary>
    public static bool IsOnlyDetail(LocalNoise noise, double variance)
    {
        const double Margin = 1.3;
        var bins = noise.Bins.ToArray();
        double mean = bins.Sum(bin => bin.Count * bin.Variance) / bins.Sum(bin => bin.Count);
        return variance < Margin * bins.Min(bin => bin.Variance) && mean > Margin * variance;
    }

    /// <summary>
    /// Whether each step of the data is one count. Only the fainter half is asked, since sharp detail leaks into the rest.
    /// </summary>
    private static bool AreRawCounts((int Count, double Level, double Variance)[] bins, double step)
    {
        const double Deviations = 2.5;
        var faint = bins[..((bins.Length + 1) / 2)];
        return bins.Length > 2 && bins[^1].Level > LeastGrowth * bins[0].Level &&
            faint.All(bin => Weight(bin.Count) * Math.Abs(Math.Log(bin.Variance / (step * bin.Level))) < Deviations);
    }

    private static double Weight(int count) => 1 / Math.Sqrt(LeastError * LeastError + 4.0 / count);

    private static double SlopeOf((int, double Level, double Variance) from, (int, double Level, double Variance) to, NoiseLaw? given) =>
        given?.Gain ?? (to.Level > from.Level ? (to.Variance - from.Variance) / (to.Level - from.Level) : 0);
}
