namespace Pnt.Cli;

/// <summary>Data that were rounded to levels, as an 8-bit picture's are even after scaling, have at least that rounding's noise.</summary>
internal static class Quantization
{
    private const int MostSamples = 8192;

    // Fewer levels than this are more likely exact values than measurements.
    private const int LeastLevels = 16;

    // Loose enough for levels that went through single precision.
    private const double Tolerance = 0.02;

    /// <summary>The standard deviation of the rounding, or 0 if the data show none.</summary>
    public static double NoiseOf(DenseArray data)
    {
        ReadOnlySpan<double> values = data.Values.Span;
        List<double> samples = [];
        for (int i = 0, stride = (values.Length / MostSamples) | 1; i < values.Length; i += stride)
        {
            samples.Add(values[i]);
        }

        double[] levels = [.. samples.Where(double.IsFinite).Distinct().Order()];
        double[] gaps = [.. levels.Skip(1).Zip(levels, (level, below) => level - below)];
        double step = gaps.DefaultIfEmpty(0).Min();
        bool isRounded = levels.Length >= LeastLevels && 2 * levels.Length <= samples.Count &&
            gaps.All(gap => Math.Abs(gap / step - Math.Round(gap / step)) <= Tolerance);
        return (isRounded ? step : data.IntegerDepth > 0 ? 1 : 0) / Math.Sqrt(12);
    }
}
