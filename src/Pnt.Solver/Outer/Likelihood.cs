using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>
/// A frame's data, and the weight of each. Counts and outliers are fitted by weights that follow the solution, so that every step is a
/// Gaussian one. At a fixed point, counts have their Poisson likelihood's own equations.
/// </summary>
internal sealed class Likelihood(int size, Misses misses, WorkerTeam team) : IDisposable
{
    // Gaussian noise passes this many deviations once in some millions of data.
    private const double OutlierDeviations = 5;

    // No more than this share is ever set aside for not fitting, since the model would then be what is wrong.
    private const double MostOutliers = 0.2;

    private readonly AlignedBuffer<double> _data = new(size);
    private readonly AlignedBuffer<double> _background = new(size);
    private readonly AlignedBuffer<double> _given = new(size);
    private readonly AlignedBuffer<double> _precision = new(size);
    private readonly AlignedBuffer<Standing> _standings = new(size);
    private NoiseModel? _correlated;
    private bool _hasBackground;
    private int _outliers;
    private double _gain;

    /// <summary>Less any background, and 0 where they are missing.</summary>
    public Span<double> Data => _data.Span;

    public Span<Standing> Standings => _standings.Span;

    /// <summary>1 / variance, and 0 for data that are not used.</summary>
    public Span<double> Precision => _precision.Span;

    /// <summary>The mean precision of the data that are used.</summary>
    public double TypicalPrecision { get; private set; }

    /// <summary>The root mean square of their deviations.</summary>
    public double Deviation { get; private set; }

    public int UsedCount { get; private set; }

    /// <summary>The data that were given, but are not used.</summary>
    public int SetAsideCount { get; private set; }

    /// <summary>Whether all the data are used, with the same weight.</summary>
    public bool IsUniform { get; private set; }

    public static long BytesFor(long size) => (4 * sizeof(double) + 1) * size;

    public double BackgroundAt(int i) => _hasBackground ? _background.Span[i] : 0;

    /// <summary>Takes a frame that has lost its background, which may be empty. Its noise is to be set next.</summary>
    public void Load(ReadOnlySpan<double> values, ReadOnlySpan<double> background, ReadOnlySpan<Standing> standings)
    {
        Span<double> data = Data;
        _hasBackground = !background.IsEmpty;
        background.CopyTo(_background.Span);
        values.CopyTo(data);
        standings.CopyTo(Standings);
        for (int i = NextUnused(0); i < size; i = NextUnused(i + 1))
        {
            data[i] = standings[i] == Standing.Missing ? 0 : data[i];
        }
    }

    /// <summary>
    /// Independent noise is multiplied by a factor. Correlated noise stays as it is, and has the given typical deviation.
    /// </summary>
    public void SetNoise(NoiseModel noise, double factor, double deviation)
    {
        _correlated = noise.IsIndependent ? null : noise;
        Span<double> given = _given.Span;
        double scale = noise.IsIndependent ? noise.Scale / factor : 1 / deviation;
        if (noise.Weights.IsEmpty)
        {
            given.Fill(scale * scale);
        }
        else
        {
            VectorPasses.Scale(team, scale, noise.Weights, given);
            VectorPasses.Multiply(team, given, given, given);
        }

        Refresh(isEven: noise.Weights.IsEmpty);
    }

    /// <summary>Takes the mean of some channels' variances, and uses only the data that all of them use.</summary>
    public void Pool(ReadOnlySpan<Likelihood> channels)
    {
        bool isEven = true;
        double variance = 0;
        foreach (Likelihood channel in channels)
        {
            isEven &= channel.IsUniform;
            variance += 1 / channel.TypicalPrecision / channels.Length;
        }

        Span<double> given = _given.Span;
        Span<Standing> standings = Standings;
        given.Fill(isEven ? 1 / variance : 0);
        standings.Clear();
        for (int index = 0; index < channels.Length && !isEven; index++)
        {
            ReadOnlySpan<double> own = channels[index]._given.Span;
            ReadOnlySpan<Standing> ownStandings = channels[index].Standings;
            for (int i = 0; i < size; i++)
            {
                given[i] += 1 / own[i];
                given[i] = index < channels.Length - 1 ? given[i] : channels.Length / given[i];
                standings[i] = standings[i] == Standing.Used || ownStandings[i] == Standing.Missing ? ownStandings[i] : standings[i];
            }
        }

        _correlated = channels[0]._correlated;
        Refresh(isEven);
    }

    /// <summary>Gives counts the variances of a prediction, or moves a share of the way there. Returns the mean relative change.</summary>
    public double FollowCounts(NoiseLaw law, ReadOnlySpan<double> prediction, double share = 1)
    {
        Span<double> given = _given.Span;
        ReadOnlySpan<double> background = _hasBackground ? _background.Span : default;
        double change = 0;
        _gain = law.Gain!.Value;
        for (int i = 0; i < size; i++)
        {
            double variance = law.VarianceAt(prediction[i] + (background.IsEmpty ? 0 : background[i]));
            change += given[i] > 0 ? Math.Abs(variance * given[i] - 1) : 0;
            given[i] = 1 / (share < 1 && given[i] > 0 ? double.Lerp(1 / given[i], variance, share) : variance);
        }

        Refresh(isEven: false);
        return change / size;
    }

    /// <summary>
    /// Sets aside the data that a prediction misses by far, and takes back those that it now explains. Returns how many changed.
    /// </summary>
    public int SortOutliers(ReadOnlySpan<double> prediction, Span<double> scratch, double widening = 1)
    {
        double limit = Math.Pow(widening * OutlierDeviations, 2);
        if (_outliers == 0 && FitPasses.Pull(team, Data, prediction, Precision, limit, scratch).Excess == 0)
        {
            return 0;
        }

        ReadOnlySpan<double> data = Data, given = _given.Span;
        Span<Standing> standings = Standings;
        int changes = 0, outliers = 0;
        for (int i = 0; i < size; i++)
        {
            if (standings[i] is Standing.Used or Standing.Outlier)
            {
                // Faint counts have a long upper tail. The variance a third of the way to the datum gives about their deviance.
                double miss = data[i] - prediction[i];
                bool isFar = given[i] * miss * miss > limit * (1 + given[i] * _gain * Math.Max(miss, 0) / 3);
                bool isOutlier = isFar && outliers < MostOutliers * size &&
                    (standings[i] == Standing.Outlier || misses.StandsOut(i, data, prediction, given));
                Standing standing = isOutlier ? Standing.Outlier : Standing.Used;
                changes += standing == standings[i] ? 0 : 1;
                outliers += standing == Standing.Outlier ? 1 : 0;
                standings[i] = standing;
            }
        }

        if (changes > 0)
        {
            Refresh(isEven: false);
        }

        return changes;
    }

    /// <summary>Follows a change of the standings.</summary>
    public void Refresh(bool isEven = false)
    {
        Span<double> precision = Precision;
        ReadOnlySpan<Standing> standings = Standings;
        _given.Span.CopyTo(precision);
        UsedCount = size;
        SetAsideCount = _outliers = 0;
        for (int i = NextUnused(0); i < size; i = NextUnused(i + 1))
        {
            precision[i] = 0;
            UsedCount--;
            SetAsideCount += standings[i] == Standing.Missing ? 0 : 1;
            _outliers += standings[i] == Standing.Outlier ? 1 : 0;
        }

        IsUniform = isEven && UsedCount == size;
        double precisions = 0, variances = 0;
        foreach (double value in IsUniform ? precision[..1] : precision)
        {
            precisions += value;
            variances += value > 0 ? 1 / value : 0;
        }

        TypicalPrecision = precisions / (IsUniform ? 1 : UsedCount);
        Deviation = Math.Sqrt(variances / (IsUniform ? 1 : UsedCount));
    }

    /// <summary>target = M⁻¹ (b − prediction). Returns the misfit.</summary>
    public double Pull(ReadOnlySpan<double> prediction, Span<double> target)
    {
        if (_correlated is null)
        {
            return FitPasses.Pull(team, Data, prediction, Precision, limit: 0, target).Misfit;
        }

        VectorPasses.Combine(team, 1, Data, -1, prediction, target);
        return Weigh(target, target);
    }

    /// <summary>target = W (b − prediction).</summary>
    public void CopyResidual(ReadOnlySpan<double> prediction, Span<double> target)
    {
        double weight = IsUniform && _correlated is null ? Math.Sqrt(TypicalPrecision) : 1;
        VectorPasses.Combine(team, weight, Data, -weight, prediction, target);
        _correlated?.Whiten(target);
        ReadOnlySpan<double> precision = IsUniform || _correlated is not null ? default : Precision;
        for (int i = 0; i < precision.Length; i++)
        {
            target[i] *= Math.Sqrt(precision[i]);
        }
    }

    /// <summary>The data, with NaN for those that are not used.</summary>
    public void CopyUsed(Span<double> target)
    {
        Data.CopyTo(target);
        for (int i = NextUnused(0); i < size; i = NextUnused(i + 1))
        {
            target[i] = double.NaN;
        }
    }

    /// <summary>target = M⁻¹ values. Returns their squared norm in M⁻¹.</summary>
    public double Weigh(ReadOnlySpan<double> values, Span<double> target)
    {
        if (_correlated is null)
        {
            VectorPasses.Multiply(team, Precision, values, target);
            return VectorPasses.Dot(team, values, target);
        }

        values.CopyTo(target);
        _correlated.Whiten(target);
        double squared = VectorPasses.Dot(team, target, target);
        _correlated.WhitenTranspose(target);
        return squared;
    }

    /// <summary>The same weights for a Gaussian solver, in the noise that it was made with.</summary>
    public NoiseModel CopyTo(IndependentNoise noise)
    {
        if (_correlated is not null || IsUniform)
        {
            return _correlated ?? noise.SetWhite(Deviation);
        }

        Span<double> deviations = noise.Scratch;
        ReadOnlySpan<double> precision = Precision;
        for (int i = 0; i < size; i++)
        {
            deviations[i] = 1 / Math.Sqrt(precision[i]);
        }

        return noise.SetDiagonal(deviations);
    }

    public void Dispose()
    {
        _data.Dispose();
        _background.Dispose();
        _given.Dispose();
        _precision.Dispose();
        _standings.Dispose();
    }

    private int NextUnused(int start) =>
        MemoryMarshal.AsBytes(Standings[start..]).IndexOfAnyExcept((byte)Standing.Used) is >= 0 and int found ? start + found : size;
}
