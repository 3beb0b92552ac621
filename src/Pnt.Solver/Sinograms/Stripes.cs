namespace Pnt.Solver;

/// <summary>
/// Finds what a detector does to every view. Each has an offset, since a gain adds to a logarithm. Most offsets are small and normal, a few
/// are large, and a detector that does not follow its neighbours at all is dead.
/// </summary>
internal sealed class Stripes(Sinogram sinogram, double center)
{
    private const int Reach = 3, WidestStripe = 3, FewestViews = 8;

    // A large offset begins and ends with jumps of this many deviations, and this many times the profile's bend besides.
    private const double JumpDeviations = 3.5, JumpFactor = 0.5;

    // A dead detector's misses of its neighbours vary by this factor more than others' do. A stuck one changes by less than this share.
    private const double DeadFactor = 3, StuckShare = 0.1;

    // There are rings if the mean profile is this much rougher than noise would leave it.
    private const double Significance = 2;

    // The prior would rather blur such an edge into offsets. It is a bend of this many deviations of theirs, and holds this many each side.
    private const double EdgeDeviations = 7;
    private const int EdgeReach = 1;

    // An offset that looks like this many deviations is given twice the room.
    private const double WildDeviations = 2.5;

    // Something thin on the axis looks just like a stripe, and is given the benefit of the doubt.
    private const double AxisReach = 1.5;

    private readonly float[] _profile = new float[sinogram.Detectors];
    private readonly float[] _spreads = new float[sinogram.Detectors];
    private readonly float[] _changes = new float[sinogram.Detectors];

    /// <summary>A first guess of the small offsets.</summary>
    public float[] Offsets { get; } = new float[sinogram.Detectors];

    /// <summary>
    /// How far each offset may move, as a share of the usual. It is small at an edge that stays put, as a centred cylinder's does.
    /// </summary>
    public float[] Freedoms { get; } = new float[sinogram.Detectors];

    private int Count => sinogram.Detectors;

    private bool IsTooSmall => sinogram.Views < FewestViews || Count < 4 * Reach;

    /// <summary>Returns their number.</summary>
    public int SetDeadAside(double noise)
    {
        if (IsTooSmall)
        {
            return 0;
        }

        MeasureSpreads();
        int dead = 0;
        for (int j = 0; j < Count; j++)
        {
            int before = j >= Reach ? j - Reach : j + Reach, after = j + Reach < Count ? j + Reach : j - Reach;
            double others = Math.Max(noise, Math.Max(_spreads[before], _spreads[after]));
            bool isPeak = _spreads[j] >= 0.8 * Math.Max(_spreads[Math.Max(j - 1, 0)], _spreads[Math.Min(j + 1, Count - 1)]);
            double moving = Math.Min(_changes[before], _changes[after]);
            bool isStuck = moving > noise / 2 && _changes[j] < StuckShare * moving;
            if ((isStuck || (isPeak && _spreads[j] > DeadFactor * others)) && Math.Abs(j - center) > AxisReach)
            {
                dead += sinogram.SetAside(j, sinogram.Views, Count) > 0 ? 1 : 0;
            }
        }

        return dead;
    }

    /// <summary>
    /// Takes the large offsets out of the data. Returns the deviation of the small ones, and the root mean square of all.
    /// </summary>
    public (double Small, double All) FindOffsets(SinogramNoise noise, double floor, bool isForced)
    {
        Array.Clear(Offsets);
        if (IsTooSmall)
        {
            return default;
        }

        sinogram.CopyProfile(_profile);
        double variance = 0, large = 0, total = Roughness();
        foreach (float mean in _profile)
        {
            variance += noise.VarianceAt(mean) / Count;
        }

        // Large offsets make the others look larger too, so a second round may find more.
        double chance = Math.Sqrt(variance / sinogram.Views);
        for (int round = 0; round < 2; round++)
        {
            large += RemoveLarge(Math.Max(Math.Max(total, chance), floor));
            total = Roughness();
        }

        double small = total > Math.Max(Significance * chance, floor / 4) ? Math.Sqrt(total * total - chance * chance)
            : isForced ? chance
            : 0;

        // What a fourth difference leaves of a smooth profile is the offsets' high frequencies.
        for (int j = 2; j < Count - 2 && small > 0; j++)
        {
            // One that is far too large for an offset is an edge of the object.
            double guess = FourthDifference(j) / 16 * small * small / (small * small + chance * chance);
            Offsets[j] = (float)(guess / (1 + Math.Pow(guess / (1.5 * small), 4)));
        }

        for (int j = 0; j < Count && small > 0; j++)
        {
            // A lone offset is a sixth of its fourth difference. Gains have long tails, so one that looks large may be so.
            double wildness = j >= 2 && j < Count - 2
                ? 1 + Math.Pow(FourthDifference(j) / 6 / (WildDeviations * Math.Max(total, chance)), 2)
                : 1;
            Freedoms[j] = (float)(wildness / (1 + Math.Pow(BendNear(j) / (EdgeDeviations * Math.Max(total, chance)), 4)));
        }

        return (small, Math.Sqrt(small * small + large / Count));
    }

    /// <summary>The profile's sharpest bend near a detector, in medians of three, which leave out single offsets.</summary>
    private double BendNear(int detector)
    {
        float Raw(int j) => _profile[Math.Clamp(j, 0, Count - 1)];
        float At(int j) => Math.Clamp(Raw(j), Math.Min(Raw(j - 1), Raw(j + 1)), Math.Max(Raw(j - 1), Raw(j + 1)));
        double bend = 0;
        for (int j = detector - EdgeReach; j <= detector + EdgeReach; j++)
        {
            bend = Math.Max(bend, Math.Abs(At(j - Reach) - 2 * At(j) + At(j + Reach)));
        }

        return bend;
    }

    /// <summary>The deviation of the profile's white part.</summary>
    private double Roughness()
    {
        Span<float> differences = sinogram.Scratch.AsSpan(0, Count - 4);
        for (int j = 0; j < differences.Length; j++)
        {
            differences[j] = FourthDifference(j + 2) / MathF.Sqrt(70);
        }

        return Ranks.Deviation(differences);
    }

    private float FourthDifference(int j) =>
        _profile[j - 2] - 4 * _profile[j - 1] + 6 * _profile[j] - 4 * _profile[j + 1] + _profile[j + 2];

    /// <summary>
    /// For each detector, the mean size of its misses of its neighbours, less their mean, and of its changes between views.
    /// </summary>
    private void MeasureSpreads()
    {
        sinogram.CopyProfile(_profile);
        Array.Clear(_spreads);
        Array.Clear(_changes);
        float share = 1f / sinogram.Views;
        for (int view = 0; view < sinogram.Views; view++)
        {
            ReadOnlySpan<float> row = sinogram.View(view), last = sinogram.View(Math.Max(view - 1, 0));
            for (int j = 0; j < row.Length; j++)
            {
                int before = Math.Abs(j - 1), after = j + 1 < row.Length ? j + 1 : j - 1;
                _spreads[j] += share * Math.Abs(row[j] - _profile[j] - (row[before] - _profile[before] + row[after] - _profile[after]) / 2);
                _changes[j] += share * Math.Abs(row[j] - last[j]);
            }
        }
    }

    /// <summary>Returns the sum of their squares.</summary>
    private double RemoveLarge(double deviation)
    {
        double squares = 0;
        for (int width = 1; width <= WidestStripe; width++)
        {
            for (int start = Reach; start + width + Reach <= Count; start++)
            {
                if (IsStripe(start, start + width, deviation) && IsInMostViews(start, start + width))
                {
                    squares += Level(start, start + width);
                }
            }
        }

        return squares;
    }

    private bool IsStripe(int start, int end, double deviation)
    {
        // At the corner of an edge the profile leaves the slope of one side only.
        float before = (_profile[start - 1] - _profile[start - Reach]) / (Reach - 1);
        float after = (_profile[end + Reach - 1] - _profile[end]) / (Reach - 1);
        float rise = _profile[start] - _profile[start - 1], next = _profile[end] - _profile[end - 1];
        float low = Math.Min(before, after), high = Math.Max(before, after);
        float size = Math.Max(Math.Min(rise - high, low - next), Math.Min(low - rise, next - high));
        bool isEven = Math.Abs(rise + next - before - after) < Math.Abs(rise - next) / 2;
        return isEven && size > JumpDeviations * deviation + JumpFactor * (high - low) &&
            Math.Abs((start + end - 1) / 2.0 - center) > AxisReach;
    }

    /// <summary>A small, dense thing lingers where it turns, and leaves a peak in the mean that most views do not have.</summary>
    private bool IsInMostViews(int start, int end)
    {
        const double LeastShare = 0.7;
        int middle = (start + end - 1) / 2;
        float share = (middle - start + 1f) / (end - start + 1);
        float Excess(ReadOnlySpan<float> row) => row[middle] - float.Lerp(row[start - 1], row[end], share);
        for (int view = 0; view < sinogram.Views; view++)
        {
            sinogram.Scratch[view] = Excess(sinogram.View(view));
        }

        return Ranks.Median(sinogram.Scratch.AsSpan(0, sinogram.Views)) / Excess(_profile) > LeastShare;
    }

    /// <summary>Brings some detectors into line with their neighbours, and returns the sum of the squares of their offsets.</summary>
    private double Level(int start, int end)
    {
        double squares = 0;
        Span<float> values = sinogram.Values;
        for (int j = start; j < end; j++)
        {
            float offset = _profile[j] - float.Lerp(_profile[start - 1], _profile[end], (j - start + 1f) / (end - start + 1));
            _profile[j] -= offset;
            squares += offset * offset;
            for (int i = j; i < values.Length; i += Count)
            {
                values[i] -= offset;
            }
        }

        return squares;
    }
}
