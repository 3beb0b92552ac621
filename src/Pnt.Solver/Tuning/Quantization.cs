namespace Pnt.Solver;

/// <summary>Finds the levels that values were rounded to, as an 8-bit picture's are even after scaling.</summary>
internal static class Quantization
{
    private const int MostSamples = 8192;

    // Fewer levels than this are more likely exact values than measurements.
    private const int LeastLevels = 16;

    // Loose enough for levels that went through single precision.
    private const double Tolerance = 0.02;

    /// <summary>Of so many values, it looks at those this far apart.</summary>
    public static long StrideFor(long length) => (length / MostSamples) | 1;

    /// <summary>The distance between the levels, or 0 if the values show none.</summary>
    public static double StepOf(ReadOnlySpan<double> values, int leastLevels = LeastLevels)
    {
        List<double> samples = [];
        for (int i = 0, stride = (int)StrideFor(values.Length); i < values.Length; i += stride)
        {
            samples.Add(values[i]);
        }

        double[] levels = [.. samples.Where(double.IsFinite).Distinct().Order()];
        double[] gaps = [.. levels.Skip(1).Zip(levels, (level, below) => level - below)];
        double step = gaps.DefaultIfEmpty(0).Min();
        bool isRounded = levels.Length >= leastLevels && 2 * levels.Length <= samples.Count &&
            gaps.All(gap => Math.Abs(gap / step - Math.Round(gap / step)) <= Tolerance);
        return isRounded ? step : 0;
    }
}
