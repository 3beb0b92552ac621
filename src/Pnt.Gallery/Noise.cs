namespace Pnt.Gallery;

/// <summary>The paper's noise: white, or with variances in the ratios 1 to 5 at random.</summary>
internal sealed record Noise(double Level, int Seed, bool IsWhite = false)
{
    /// <summary>Adds a draw that is rescaled to χ² = m, and returns the standard deviations.</summary>
    public double[] AddTo(double[] data)
    {
        if (!(Level > 0 && double.IsFinite(Level)))
        {
            throw new ArgumentException($"The noise level must be positive, but it is {Level}.");
        }

        var random = new Random(Seed);
        double[] shares = Array.ConvertAll(data, _ => IsWhite ? 1.0 : random.Next(1, 6));
        double[] draw = Array.ConvertAll(data, _ => random.NextNormal());
        double unit = Level * Math.Sqrt(data.Sum(value => value * value) / shares.Sum());
        double rescale = Math.Sqrt(draw.Length / draw.Sum(value => value * value));
        double[] deviations = Array.ConvertAll(shares, share => unit * Math.Sqrt(share));
        for (int i = 0; i < data.Length; i++)
        {
            data[i] += deviations[i] * rescale * draw[i];
        }

        return deviations;
    }
}
