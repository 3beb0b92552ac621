namespace Pnt.Solver;

/// <summary>
/// Finds single wild data, as a ray that hits the camera leaves. Anything real is in the neighbouring views too, near by.
/// </summary>
internal static class Zingers
{
    // Normal noise passes this many deviations once in a billion data.
    private const double Deviations = 6;

    // A zinger stands out by those and the range of its neighbours, and by this many times anything near it in the next views.
    private const double ViewFactor = 2.5;

    /// <summary>The reach is how many detectors a point can move from one view to the next. Returns their number.</summary>
    public static int SetAside(Sinogram sinogram, SinogramNoise noise, double floor, int reach)
    {
        int count = 0, width = sinogram.Detectors;
        float gate = (float)(Deviations * Math.Max(Math.Sqrt(noise.VarianceAt(0)), floor));
        for (int view = 0; view < sinogram.Views && width >= 5 && sinogram.Views >= 3; view++)
        {
            ReadOnlySpan<float> row = sinogram.View(view);
            for (int j = 0; j < width; j++)
            {
                if (Math.Abs(row[j] - (row[Mirror(j - 2, width)] + row[Mirror(j + 2, width)]) / 2) < gate)
                {
                    continue;
                }

                var (excess, range) = Excess(row, j);
                double least = Deviations * Math.Max(Math.Sqrt(noise.VarianceAt(row[j] - excess)), floor);
                if (Math.Abs(excess) > least + range && IsAlone(sinogram, view, j, excess, reach))
                {
                    count += sinogram.SetAside(view * width + j, 1, 1);
                }
            }
        }

        return count;
    }

    private static int Mirror(int j, int width) => j < 0 ? 2 - j : j >= width ? 2 * width - 4 - j : j;

    /// <summary>
    /// A value less the median of its four neighbours, and their range. One of them may be a zinger too, and does not count.
    /// </summary>
    private static (float Excess, float Range) Excess(ReadOnlySpan<float> row, int j)
    {
        float a = row[Mirror(j - 2, row.Length)], b = row[Mirror(j - 1, row.Length)];
        float c = row[Mirror(j + 1, row.Length)], d = row[Mirror(j + 2, row.Length)];
        float first = Math.Max(Math.Min(a, b), Math.Min(c, d)), second = Math.Min(Math.Max(a, b), Math.Max(c, d));
        float excess = row[j] - (first + second) / 2;
        return excess > 0
            ? (excess, Math.Max(first, second) - Math.Min(Math.Min(a, b), Math.Min(c, d)))
            : (excess, Math.Max(Math.Max(a, b), Math.Max(c, d)) - Math.Min(first, second));
    }

    private static bool IsAlone(Sinogram sinogram, int view, int j, float excess, int reach)
    {
        int echoes = 0, neighbours = 0;
        for (int other = view - 1; other <= view + 1; other += 2)
        {
            if (other < 0 || other >= sinogram.Views)
            {
                continue;
            }

            float strongest = 0;
            for (int near = Math.Max(j - reach, 0); near <= Math.Min(j + reach, sinogram.Detectors - 1); near++)
            {
                strongest = Math.Max(strongest, Excess(sinogram.View(other), near).Excess / excess);
            }

            neighbours++;
            echoes += strongest * ViewFactor > 1 ? 1 : 0;
        }

        return echoes < neighbours;
    }
}
