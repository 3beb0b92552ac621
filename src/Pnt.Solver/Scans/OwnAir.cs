namespace Pnt.Solver;

/// <summary>Finds a flat for each view of raw counts, from the detectors that are brightest over the whole scan.</summary>
internal static class OwnAir
{
    // Air is within this many deviations of the detectors' gains, and this share besides, of the level that ranks so high.
    private const double BrightRank = 0.97, Deviations = 3, Slack = 0.005;

    /// <summary>Takes counts above the dark level, as [view, detector], with all the rows of a cone's view in one line.</summary>
    public static double[] Of(ReadOnlySpan<double> counts, int width)
    {
        int views = counts.Length / width;
        float[] means = new float[width], scratch = new float[width];
        for (int i = 0; i < counts.Length; i++)
        {
            means[i % width] += double.IsFinite(counts[i]) ? (float)(counts[i] / views) : 0;
        }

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
        double[] flats = new double[views];
        for (int view = 0; view < views; view++)
        {
            int count = 0;
            foreach (int j in air)
            {
                scratch[count] = (float)(counts[view * width + j] / means[j]);
                count += float.IsFinite(scratch[count]) ? 1 : 0;
            }

            flats[view] = level * Ranks.Median(scratch.AsSpan(0, count));
        }

        return flats;
    }
}
