namespace Pnt.Solver;

/// <summary>How far independent noise is from white, over the data that are not left out.</summary>
/// <param name="Weight">The typical 1/σ: the geometric mean.</param>
/// <param name="Ratio">About the ratio of the larger variances to the smaller; 1 if they are equal.</param>
internal readonly record struct NoiseSpread(double Weight, double Ratio)
{
    private const int MostSamples = 2048;

    // The ratio spans this many standard deviations of the variances' logarithm.
    private const double Span = 3;

    public static NoiseSpread Of(NoiseModel noise)
    {
        ReadOnlySpan<double> weights = noise.Weights;
        if (weights.IsEmpty)
        {
            return new(noise.Scale, 1);
        }

        double first = weights[weights.IndexOfAnyExcept(0)];
        double sum = 0, squares = 0;
        int count = 1;
        for (int i = 0, stride = (weights.Length / MostSamples) | 1; i < weights.Length; i += stride)
        {
            if (weights[i] > 0)
            {
                double log = Math.Log(weights[i] / first);
                sum += log;
                squares += log * log;
                count++;
            }
        }

        double mean = sum / count;
        return new(first * Math.Exp(mean), Math.Exp(2 * Span * Math.Sqrt(Math.Max(0, squares / count - mean * mean))));
    }
}
