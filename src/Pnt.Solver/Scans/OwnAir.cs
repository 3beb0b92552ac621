namespace Pnt.Solver;

/// <summary>Finds a flat for each view of raw counts, from the detectors that are brightest over the whole scan.</summary>
internal static class OwnAir
{
    // Air is within this many deviations of the detectors' gains, and this share besides, of the level that ranks so high.
    private const double BrightRank = 0.97, Deviations = 3, Slack = 0.005;

    /// <summary>
    /// Takes counts above the dark level, as [view, detector], with all the rows of a cone's view in one line. Each rank gives its rows.
    /// </summary>
    public static double[] Of(ReadOnlySpan<double> counts, int ownWidth, Communicator ranks)
    {
        int views = counts.Length / ownWidth;
        Interval[] parts = Interval.InTurn(ranks.All(ownWidth));
        Interval own = parts[ranks.Rank];
        int width = parts[^1].End;
        float[] means = new float[width], scratch = new float[width];
        for (int i = 0; i < counts.Length; i++)
        {
            means[own.Start + i % ownWidth] += double.IsFinite(counts[i]) ? (float)(counts[i] / views) : 0;
        }

        ranks.Gather<float>(means, parts);
        means.CopyTo(scratch, 0);
        double bright = Ranks.Quantile(scratch, BrightRank);
        int pairs = 0;
        for (int j = 1; j < width; j++)
        {
            scratch[pairs] = means[j] - means[j - 1];
            pairs += Math.Min(means[j], means[j - 1]) > 0.85 * bright ? 1 : 0;
        }

        double least = (1 - Slack) * bright - Deviations * Ranks.Deviation(scratch.AsSpan(0, pairs)) / Math.Sqrt(2);
        int[] air = [.. Enumerable.Range(0, width).Where(j => means[j] >= least && means[j] > 0)];
        double level = Ranks.Median(Array.ConvertAll(air, j => means[j]));
        int[] ownAir = Array.FindAll(air, own.Contains);
        float[] ratios = new float[views * ownAir.Length];
        for (int view = 0, i = 0; view < views; view++)
        {
            foreach (int detector in ownAir)
            {
                ratios[i++] = (float)(counts[view * ownWidth + detector - own.Start] / means[detector]);
            }
        }

        return [.. SharedMedians.Of(ratios, views, ranks).Select(ratio => level * ratio)];
    }
}
