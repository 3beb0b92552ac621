namespace Pnt.Solver;

/// <summary>The noise of the frame in hand, with masked and NaN data left out. With none given it is white, with σ = 1.</summary>
internal sealed class FrameNoise : IDisposable
{
    private readonly Plan _plan;
    private readonly InversionOptions _options;
    private readonly IndependentNoise _independent;
    private readonly FrameBuffer _maskFrames;
    private readonly FrameBuffer _deviationFrames;
    private readonly bool[] _isLeftOut;
    private NoiseModel? _correlated;
    private double _commonDeviation;
    private bool _hasMissing;

    public FrameNoise(Plan plan)
    {
        _plan = plan;
        _options = plan.Options;
        _independent = new(plan.Model.Rows, hasRoomForWeights: true);
        _maskFrames = new(plan.DataLayout);
        _deviationFrames = new(plan.DataLayout);
        _isLeftOut = _options.NoiseCovariance.IsEmpty ? [] : new bool[plan.Model.Rows];
    }

    /// <summary>Independent noise is always the same object, so that its frames can share a solver.</summary>
    public NoiseModel Model => _correlated ?? _independent;

    /// <summary>The root mean square of the standard deviations.</summary>
    public double Deviation { get; private set; }

    private bool IsUnequal => _options.NoiseStd is { IsGiven: true, Single: null };

    /// <summary>The number of NaN data. Infinite data are refused, unless a mask or an infinite deviation may leave them out.</summary>
    public static int CountMissing(ReadOnlySpan<double> data, InversionOptions options)
    {
        int first = Finite.IndexOfOther(data);
        int missing = 0;
        for (int i = first; first >= 0 && i < data.Length; i++)
        {
            missing += double.IsNaN(data[i]) ? 1 : 0;
            if (double.IsInfinity(data[i]) && !options.Mask.IsGiven && options.NoiseStd.Values.Length <= 1)
            {
                string which = options.IsPart ? "a value" : $"value {i}";
                throw options.Names.Refuse(
                    Setting.Data, $"{which} is infinite. Replace it with NaN, or leave it out with {options.Names[Setting.Mask]}.");
            }
        }

        return missing;
    }

    public static bool IsUsed(double value, ReadOnlySpan<double> mask, int i) =>
        !double.IsNaN(value) && (mask.IsEmpty || Math.Abs(mask[mask.Length == 1 ? 0 : i]) > 0);

    /// <summary>Finds what all frames of the data have in common.</summary>
    public void Begin(ReadOnlySpan<double> data, int frameCount, FrameBuffer dataFrames, bool hasMissing)
    {
        _hasMissing = hasMissing;
        if (_options.NoiseLevel is { } level)
        {
            _commonDeviation = OfLevel(level, data, frameCount, dataFrames);
        }
        else
        {
            _commonDeviation = _options.NoiseCovariance.IsEmpty ? _options.NoiseStd.Single ?? 1 : RootMeanVariance();
        }
    }

    /// <summary>Turns to a frame. The factor is for independent noise whose size has been estimated.</summary>
    public void Prepare(int frame, ReadOnlySpan<double> values, double factor = 1)
    {
        try
        {
            Deviation = factor * _commonDeviation;
            if (!_options.NoiseCovariance.IsEmpty)
            {
                PrepareCorrelated(values, Mask(frame));
            }
            else if (IsUnequal || _options.Mask.IsGiven || (_hasMissing && Finite.IndexOfOther(values) >= 0))
            {
                PrepareDiagonal(frame, values, factor);
            }
            else
            {
                _independent.SetWhite(Deviation);
            }
        }
        catch (ArgumentException refusal)
        {
            Setting culprit = !_options.NoiseCovariance.IsEmpty ? Setting.NoiseCov : IsUnequal ? Setting.NoiseStd : Setting.Data;
            string name = _plan.DataLayout.Name(frame);
            throw SettingException.Of(_plan.Names.Quote(culprit) + (name == "" ? "" : $", {name}"), refusal);
        }
    }

    /// <summary>Gives the frame's data that are left out their standing, and all others that of being used.</summary>
    public void MarkMissing(Span<Standing> standings)
    {
        standings.Clear();
        ReadOnlySpan<double> weights = Model.Weights;
        for (int i = 0; i < standings.Length && Model.ObservedCount < standings.Length; i++)
        {
            standings[i] = (_correlated is null ? weights[i] == 0 : _isLeftOut[i]) ? Standing.Missing : Standing.Used;
        }
    }

    public void Dispose()
    {
        _maskFrames.Dispose();
        _deviationFrames.Dispose();
    }

    private ReadOnlySpan<double> Mask(int frame) => _options.Mask.IsGiven ? _maskFrames.Read(_options.Mask.Values.Span, frame) : default;

    private void PrepareDiagonal(int frame, ReadOnlySpan<double> values, double factor)
    {
        ReadOnlySpan<double> mask = Mask(frame);
        ReadOnlySpan<double> given = IsUnequal ? _deviationFrames.Read(_options.NoiseStd.Values.Span, frame) : default;
        Span<double> deviations = _independent.Scratch;
        double squares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double deviation = given.IsEmpty ? _commonDeviation : given[i];
            deviations[i] = IsUsed(values[i], mask, i) ? factor * deviation : double.PositiveInfinity;
            squares += double.IsFinite(deviations[i]) ? deviations[i] * deviations[i] : 0;
        }

        _independent.SetDiagonal(deviations);
        if (IsUnequal)
        {
            Deviation = Math.Sqrt(squares / _independent.ObservedCount);
        }
    }

    /// <summary>The covariance is factored again whenever other data are left out, which allocates.</summary>
    private void PrepareCorrelated(ReadOnlySpan<double> values, ReadOnlySpan<double> mask)
    {
        for (int i = 0; i < values.Length; i++)
        {
            bool isLeftOut = !IsUsed(values[i], mask, i);
            if (isLeftOut != _isLeftOut[i])
            {
                _isLeftOut[i] = isLeftOut;
                _correlated = null;
            }
        }

        _correlated ??= NoiseModel.Correlated(values.Length, _options.NoiseCovariance.Span, _isLeftOut, _plan.Team);
    }

    private double RootMeanVariance()
    {
        int size = _plan.Model.Rows;
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += _options.NoiseCovariance.Span[i * size + i];
        }

        return Math.Sqrt(sum / size);
    }

    private double OfLevel(double level, ReadOnlySpan<double> data, int frameCount, FrameBuffer dataFrames)
    {
        UsedSquares squares = default;
        for (int frame = 0; frame < frameCount; frame++)
        {
            squares.Add(dataFrames.Read(data, frame), Mask(frame));
        }

        return squares.DeviationAt(level, _plan.Names);
    }
}
