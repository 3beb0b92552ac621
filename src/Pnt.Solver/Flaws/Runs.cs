namespace Pnt.Solver;

/// <summary>Finds short runs of values that begin and end with a jump, which a blur would have spread over their neighbours.</summary>
/// <param name="Factor">A jump is this many times the differences beside it.</param>
internal readonly record struct Runs(double Factor)
{
    public const int Longest = 8;

    // A jump is at least this factor, and this margin over the sharpest that the PSF gives to a thin line.
    private const double LeastFactor = 4, PsfMargin = 1.6, MostFactor = 20;

    /// <summary>A PSF with hard edges makes such runs itself.</summary>
    public bool AreTelling => Factor <= MostFactor;

    /// <summary>For a blur that has these profiles along the direction.</summary>
    public static Runs For(IEnumerable<double[]> profiles)
    {
        const int WidestLine = 3;
        const double FaintShare = 0.02;
        double[][] all = [.. profiles];
        double faint = FaintShare * all.Max(profile => profile.Max(Math.Abs)), sharpest = 0;
        foreach (double[] profile in all)
        {
            double[] line = new double[profile.Length + WidestLine + 2 * Longest];
            for (int width = 1; width <= WidestLine; width++)
            {
                Lines.AddScaled(1, profile, line.AsSpan(Longest + width - 1, profile.Length));
                for (int start = 2; start < line.Length - Longest - 1; start++)
                {
                    for (int length = 1; length <= Longest; length++)
                    {
                        var (jump, beside) = Measure(line, start, 1, length);
                        sharpest = Math.Max(sharpest, jump / Math.Max(beside, faint));
                    }
                }
            }
        }

        return new(Math.Max(LeastFactor, PsfMargin * sharpest));
    }

    /// <summary>The length of the run that begins at an index, or 0. Two values come before it, and so many after it.</summary>
    public int LengthAt(ReadOnlySpan<double> values, int start, int stride, int following, double noise)
    {
        double rise = Math.Abs(values[start] - values[start - stride]);
        if (rise > noise + Factor * Math.Abs(values[start - stride] - values[start - 2 * stride]))
        {
            for (int length = 1; length <= Math.Min(Longest, following - 1); length++)
            {
                var (jump, beside) = Measure(values, start, stride, length);
                if (jump > noise + Factor * beside)
                {
                    return length;
                }
            }
        }

        return 0;
    }

    /// <summary>The smaller of a run's two jumps, or 0 unless they are opposite; and the largest difference beside them.</summary>
    private static (double Jump, double Beside) Measure(ReadOnlySpan<double> values, int start, int stride, int length)
    {
        int end = start + length * stride;
        double rise = values[start] - values[start - stride], fall = values[end - stride] - values[end];
        double outside =
            Math.Max(Math.Abs(values[start - stride] - values[start - 2 * stride]), Math.Abs(values[end + stride] - values[end]));
        double inside = length == 1
            ? 0
            : Math.Max(Math.Abs(values[start + stride] - values[start]), Math.Abs(values[end - stride] - values[end - 2 * stride]));
        return (rise * fall > 0 ? Math.Min(Math.Abs(rise), Math.Abs(fall)) : 0, Math.Max(outside, inside));
    }
}
