namespace Pnt.Solver;

/// <summary>
/// The noise of line integrals b, whose variance is exp(a + γ b), as it is for the logarithm of counts with γ = 1. It is fitted to second
/// differences along both axes at once, which hold no stripes, no flicker and little of the object.
/// </summary>
/// <param name="Deviation">That at the level.</param>
/// <param name="Level">A typical line integral through the object.</param>
/// <param name="Growth">γ.</param>
internal readonly record struct SinogramNoise(double Deviation, double Level, double Growth)
{
    private const int Bins = 4, LeastInBin = 40;

    // The variance may grow by this factor over the data's range. A smaller growth than the other is taken for chance.
    private const double MostRange = 1000, LeastRange = 1.3;

    /// <summary>The lag is the distance between the detectors of a difference.</summary>
    public static SinogramNoise Of(Sinogram sinogram, double top, int lag)
    {
        Span<float> differences = sinogram.Scratch.AsSpan(0, Sinogram.MostSamples), levels = sinogram.Scratch.AsSpan(Sinogram.MostSamples);
        int count = Sample(sinogram, lag, differences, levels);
        double weights = 0, x = 0, y = 0, xx = 0, xy = 0, mass = 0, moment = 0;
        foreach (float level in levels[..count])
        {
            double size = Math.Clamp(level, 0, top);
            mass += size;
            moment += size * size;
        }

        for (int bin = 0, start = 0; bin < Bins; bin++)
        {
            int end = Partition(differences[..count], levels, start, bin == Bins - 1 ? double.PositiveInfinity : top * (bin + 1) / Bins);
            double deviation = Ranks.Deviation(differences[start..end]), level = Ranks.Median(levels[start..end]);
            if (end - start >= LeastInBin && deviation > 0)
            {
                double weight = Math.Sqrt(end - start), log = 2 * Math.Log(deviation);
                weights += weight;
                x += weight * level;
                y += weight * log;
                xx += weight * level * level;
                xy += weight * level * log;
            }

            start = end;
        }

        // A mean that is weighted by mass ignores the air, and leans to the thickest rays.
        double typical = mass > 0 ? 0.75 * moment / mass : 0;
        if (weights == 0)
        {
            return new(Ranks.Deviation(differences[..count]), typical, 0);
        }

        double spread = xx - x * x / weights, growth = spread > 1e-6 * weights * top * top ? (xy - x * y / weights) / spread : 0;
        growth = growth * top > Math.Log(LeastRange) ? Math.Min(growth, Math.Log(MostRange) / top) : 0;
        return new(Math.Exp((y + growth * (typical * weights - x)) / weights / 2), typical, growth);
    }

    /// <summary>It stops growing far beyond the typical level, where few data told of it.</summary>
    public float VarianceAt(float level)
    {
        const float MostExponent = 7;
        float exponent = Math.Clamp((float)Growth * (level - (float)Level), -MostExponent, MostExponent);
        return (float)(Deviation * Deviation) * (exponent == 0 ? 1 : MathF.Exp(exponent));
    }

    private static int Sample(Sinogram sinogram, int lag, Span<float> differences, Span<float> levels)
    {
        int width = sinogram.Detectors, count = 0;
        int down = sinogram.Views >= 3 ? width : 0, across = width > 4 * lag ? lag : 0;
        ReadOnlySpan<float> values = sinogram.Values;
        ReadOnlySpan<Standing> standings = sinogram.Standings;
        float norm = 1 / MathF.Sqrt((down > 0 ? 6 : 1) * (across > 0 ? 6 : 1));
        for (int i = down, stride = sinogram.SampleStride; i < values.Length - down && down + across > 0; i += stride)
        {
            if (i % width < across || i % width >= width - across)
            {
                continue;
            }

            float difference = 0, sum = 0;
            bool isUsed = true;
            for (int k = 0; k < 9; k++)
            {
                int row = k / 3 - 1, column = k % 3 - 1, at = i + row * down + column * across;
                difference += (row == 0 ? -2 : down > 0 ? 1 : 0.5f) * (column == 0 ? -2 : across > 0 ? 1 : 0.5f) * values[at];
                sum += values[at];
                isUsed &= standings[at] == Standing.Used;
            }

            differences[count] = norm * difference;
            levels[count] = sum / 9;
            count += isUsed ? 1 : 0;
        }

        return count;
    }

    /// <summary>Moves the samples below a level to the start, and returns their end.</summary>
    private static int Partition(Span<float> differences, Span<float> levels, int start, double below)
    {
        for (int i = start; i < differences.Length; i++)
        {
            if (levels[i] < below)
            {
                (levels[i], levels[start]) = (levels[start], levels[i]);
                (differences[i], differences[start]) = (differences[start], differences[i]);
                start++;
            }
        }

        return start;
    }
}
