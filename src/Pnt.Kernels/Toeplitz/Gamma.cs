namespace Pnt.Kernels;

/// <summary>The gamma function, scaled so that it neither overflows nor loses digits for a large argument.</summary>
internal static class Gamma
{
    // From here on, the series below is exact to rounding.
    private const double SeriesStart = 12;

    /// <summary>B₂ₖ / (2k (2k − 1)), the terms of Stirling's series (DLMF 5.11.1).</summary>
    private static ReadOnlySpan<double> Stirling => [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156];

    public static double Log(double x) => Math.Log(Scaled(x)) + x * (Math.Log(x) - 1);

    /// <summary>Γ(x) eˣ / xˣ, for x &gt; 0.</summary>
    public static double Scaled(double x)
    {
        if (x < SeriesStart)
        {
            // Γ(x) = Γ(x + n) / (x (x + 1) … (x + n − 1))
            int steps = (int)Math.Ceiling(SeriesStart - x);
            double ratio = Math.Pow((x + steps) / x, x) * Math.Exp(-steps);
            for (int i = 0; i < steps; i++)
            {
                ratio *= (x + steps) / (x + i);
            }

            return ratio * Scaled(Math.Max(x + steps, SeriesStart));
        }

        double series = 0;
        for (int k = Stirling.Length - 1; k >= 0; k--)
        {
            series = series / (x * x) + Stirling[k];
        }

        return Math.Sqrt(2 * Math.PI / x) * Math.Exp(series / x);
    }
}
