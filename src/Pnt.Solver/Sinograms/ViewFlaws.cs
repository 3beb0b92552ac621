namespace Pnt.Solver;

/// <summary>Finds what spoils whole views: something that blocks the beam, and a source that flickers.</summary>
internal sealed class ViewFlaws(Sinogram sinogram)
{
    private const int SampledDetectors = 64, FewestViews = 8;

    // A blocked view differs from the last by this many typical differences, and by this share of the largest line integrals.
    private const double JumpFactor = 6, JumpShare = 0.15, MostBlockedShare = 0.25;

    // Detectors see only air if their mean is within this share of the largest line integrals of 0, and of the least mean.
    private const double AirShare = 0.1, AirSpread = 0.03;
    private const int FewestAir = 3;

    // Flicker is this many times what noise would give. Without air it must also be faster than this many views, of at least so many.
    private const double Significance = 2.5;
    private const int Window = 9, FewestViewsWithoutAir = 60;

    private readonly float[] _levels = new float[sinogram.Views];
    private readonly float[] _changes = new float[sinogram.Views];
    private readonly float[] _profile = new float[sinogram.Detectors];

    /// <summary>Each view's offset, as it was last taken out.</summary>
    public float[] Offsets { get; } = new float[sinogram.Views];

    private int Views => sinogram.Views;

    /// <summary>Sets aside the short runs of views that begin and end with a jump. Returns their number.</summary>
    public int SetBlockedAside()
    {
        if (Views < FewestViews)
        {
            return 0;
        }

        int stride = Simd.DivideUp(sinogram.Detectors, SampledDetectors), count = Simd.DivideUp(sinogram.Detectors, stride);
        Span<float> sample = sinogram.Scratch.AsSpan(0, count);
        for (int view = 0; view < Views; view++)
        {
            ReadOnlySpan<float> row = sinogram.View(view), last = sinogram.View(Math.Max(view - 1, 0));
            _levels[view] = 0;
            for (int i = 0; i < count; i++)
            {
                sample[i] = Math.Abs(row[i * stride] - last[i * stride]);
                _levels[view] += row[i * stride] / count;
            }

            _changes[view] = Ranks.Quantile(sample, 0.7);
        }

        double level = MedianOf(_levels), least = Math.Max(JumpFactor * MedianOf(_changes), 2 * JumpShare * Math.Abs(level));
        int blocked = 0;
        for (int start = 0, end = 1; start < Views; start = end++)
        {
            while (end < Views && !(_changes[end] > least))
            {
                end++;
            }

            if (end - start <= MostBlockedShare * Views && Math.Abs(MedianOf(_levels.AsSpan(start..end)) - level) > least / 2)
            {
                blocked += sinogram.SetAside(start * sinogram.Detectors, (end - start) * sinogram.Detectors, 1) > 0 ? end - start : 0;
            }
        }

        return blocked;
    }

    /// <summary>Takes each view's offset out of it, and returns their standard deviation, or 0 if they are only noise.</summary>
    public double RemoveFlicker(double top, SinogramNoise noise, double floor)
    {
        Array.Clear(Offsets);
        sinogram.CopyProfile(_profile);
        _profile.CopyTo(sinogram.Scratch, 0);
        double least = Ranks.Quantile(sinogram.Scratch.AsSpan(0, _profile.Length), 0.03), limit = least + AirSpread * top;
        int air = 0;
        foreach (float mean in _profile)
        {
            air += mean <= limit ? 1 : 0;
        }

        bool hasAir = Math.Abs(least) < AirShare * top && air >= FewestAir && MoveTogether(limit, Math.Max(noise.Deviation, floor));
        if (Views < (hasAir ? FewestViews : FewestViewsWithoutAir))
        {
            return 0;
        }

        for (int view = 0; view < Views; view++)
        {
            _levels[view] = LevelOf(sinogram.View(view), hasAir ? limit : null);
        }

        float middle = MedianOf(_levels);
        for (int view = 0; view < Views; view++)
        {
            int reach = Math.Min(Window / 2, Math.Min(view, Views - 1 - view));
            _changes[view] = _levels[view] - (hasAir ? middle : Smoothed(_levels.AsSpan(view - reach, 2 * reach + 1)));
        }

        _changes.CopyTo(sinogram.Scratch, 0);
        double size = Ranks.Deviation(sinogram.Scratch.AsSpan(0, Views));
        double chance = hasAir
            ? Math.Sqrt(noise.VarianceAt((float)least) * (Math.PI / 2) / air)
            : noise.Deviation / Math.Sqrt(_profile.Length);
        return size > Math.Max(Significance * chance, floor) ? Remove(_changes) : 0;
    }

    /// <summary>The same for offsets that are known.</summary>
    public double Remove(ReadOnlySpan<float> offsets)
    {
        offsets.CopyTo(Offsets);
        for (int view = 0; view < Views; view++)
        {
            foreach (ref float value in sinogram.View(view))
            {
                value -= offsets[view];
            }
        }

        offsets.CopyTo(sinogram.Scratch);
        return Ranks.Deviation(sinogram.Scratch.AsSpan(0, Views));
    }

    /// <summary>The middle of the parabola that fits an odd number of values best.</summary>
    private static float Smoothed(ReadOnlySpan<float> values)
    {
        int reach = values.Length / 2;
        float sum = 0, weights = 0;
        for (int i = -reach; i <= reach; i++)
        {
            float weight = 3 * reach * (reach + 1) - 1 - 5 * i * i;
            sum += weight * values[reach + i];
            weights += weight;
        }

        return sum / weights;
    }

    /// <summary>
    /// Whether the detectors with a low mean differ only by noise in most views. A signed object can have such means too.
    /// </summary>
    private bool MoveTogether(double limit, double noise)
    {
        const int SampledViews = 9;
        int calm = 0;
        for (int part = 0; part < SampledViews; part++)
        {
            ReadOnlySpan<float> row = sinogram.View(part * Views / SampledViews);
            float level = LevelOf(row, limit);
            int count = 0;
            for (int j = 0; j < row.Length; j++)
            {
                sinogram.Scratch[count] = row[j] - _profile[j] - level;
                count += _profile[j] <= limit ? 1 : 0;
            }

            calm += Ranks.Deviation(sinogram.Scratch.AsSpan(0, count)) < Significance * noise ? 1 : 0;
        }

        return 2 * calm > SampledViews;
    }

    /// <summary>The median excess of the detectors whose mean is below a limit, or with no limit the mean of all.</summary>
    private float LevelOf(ReadOnlySpan<float> row, double? limit)
    {
        int count = 0;
        float sum = 0;
        for (int j = 0; j < row.Length; j++)
        {
            sum += sinogram.Scratch[count] = row[j] - _profile[j];
            count += _profile[j] <= limit ? 1 : 0;
        }

        return limit is null ? sum / row.Length : Ranks.Median(sinogram.Scratch.AsSpan(0, count));
    }

    private float MedianOf(ReadOnlySpan<float> values)
    {
        values.CopyTo(sinogram.Scratch);
        return Ranks.Median(sinogram.Scratch.AsSpan(0, values.Length));
    }
}
