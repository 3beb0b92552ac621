namespace Pnt.Solver;

/// <summary>One row of the detector in every view, in the order of the angles, with room to look at it. Holes hold a guess.</summary>
internal sealed class Sinogram(int views, int detectors)
{
    /// <summary>The most values that a statistic is taken from.</summary>
    public const int MostSamples = 12_000;

    private readonly float[] _values = new float[views * detectors];
    private readonly Standing[] _standings = new Standing[views * detectors];

    public int Views => views;

    public int Detectors => detectors;

    public Span<float> Values => _values;

    public Span<Standing> Standings => _standings;

    /// <summary>Free between calls.</summary>
    public float[] Scratch { get; } = new float[Math.Max(2 * MostSamples, Math.Max(views, detectors))];

    /// <summary>The distance between the values of a sample. It is odd, so as not to keep to a few detectors.</summary>
    public int SampleStride => Simd.DivideUp(_values.Length, MostSamples) | 1;

    public static long BytesFor(int views, int detectors) =>
        (sizeof(float) + 1L) * views * detectors + sizeof(float) * (4L * MostSamples + 8L * (views + detectors));

    public Span<float> View(int view) => _values.AsSpan(view * detectors, detectors);

    /// <summary>The size of the largest line integrals, whatever a few wild ones are.</summary>
    public double FindTop()
    {
        int count = 0;
        for (int i = 0, stride = SampleStride; i < _values.Length; i += stride)
        {
            Scratch[count] = Math.Abs(_values[i]);
            count += _standings[i] == Standing.Used ? 1 : 0;
        }

        // A small object leaves nearly all of a sinogram empty.
        float top = Ranks.Quantile(Scratch.AsSpan(0, count), 0.99), largest = 0;
        for (int i = 0; i < _values.Length && top == 0; i++)
        {
            largest = Math.Max(largest, Math.Abs(_values[i]));
        }

        return Math.Max(top, largest);
    }

    /// <summary>Returns the number that were in use.</summary>
    public int SetAside(int start, int count, int stride)
    {
        int taken = 0;
        for (int i = start; count-- > 0; i += stride)
        {
            taken += _standings[i] == Standing.Used ? 1 : 0;
            _standings[i] = _standings[i] == Standing.Used ? Standing.Outlier : _standings[i];
        }

        return taken;
    }

    /// <summary>Each detector's mean over the views.</summary>
    public void CopyProfile(Span<float> profile)
    {
        profile.Clear();
        float share = 1f / views;
        for (int view = 0; view < views; view++)
        {
            ReadOnlySpan<float> row = View(view);
            for (int j = 0; j < row.Length; j++)
            {
                profile[j] += share * row[j];
            }
        }
    }

    /// <summary>Draws a line across each hole in a view. A view that has no data takes its neighbour's.</summary>
    public void FillHoles()
    {
        int empty = 0;
        for (int view = 0; view < views; view++)
        {
            if (FillView(View(view), _standings.AsSpan(view * detectors, detectors)))
            {
                for (int earlier = 0; empty == view && earlier < view; earlier++)
                {
                    View(view).CopyTo(View(earlier));
                }

                empty = 0;
            }
            else if (empty++ < view)
            {
                View(view - 1).CopyTo(View(view));
            }
        }
    }

    private static bool FillView(Span<float> row, ReadOnlySpan<Standing> standings)
    {
        for (int start = standings.IndexOfAnyExcept(Standing.Used); start >= 0;)
        {
            int length = standings[start..].IndexOf(Standing.Used), end = length < 0 ? row.Length : start + length;
            if (end - start == row.Length)
            {
                row.Clear();
                return false;
            }

            float before = row[start > 0 ? start - 1 : end], after = row[end < row.Length ? end : start - 1];
            for (int j = start; j < end; j++)
            {
                row[j] = float.Lerp(before, after, (j - start + 1f) / (end - start + 1));
            }

            start = standings[end..].IndexOfAnyExcept(Standing.Used) is >= 0 and int next ? end + next : -1;
        }

        return true;
    }
}
