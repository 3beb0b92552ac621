using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>The noise that the flags describe, with masked and NaN data left out.</summary>
internal sealed class NoiseInput
{
    private readonly Session _session;
    private readonly Problem _problem;
    private readonly Func<int, ReadOnlyMemory<double>>? _deviations;
    private readonly Func<int, ReadOnlyMemory<double>>? _mask;
    private readonly Flag? _source;
    private readonly DenseArray? _covariance;
    private readonly double _deviation;
    private readonly int _missing;
    private double? _rounding;
    private FrameNoise? _latest;

    public NoiseInput(Session session, Problem problem)
    {
        (_session, _problem) = (session, problem);
        Arguments arguments = session.Arguments;
        _missing = CountMissing();
        _mask = arguments.Has(CommonFlags.Mask) ? problem.DataLayout.ReadAlike(session, CommonFlags.Mask, "the data") : null;

        // A demo's --noise-level is the noise to generate.
        Flag[] sources =
        [
            CommonFlags.NoiseStd,
            CommonFlags.NoiseCovariance,
            .. problem.Demo is null ? [CommonFlags.NoiseLevel] : Array.Empty<Flag>(),
        ];
        arguments.AtMostOne(sources);
        _source = Array.Find(sources, arguments.Has);
        if (_source == CommonFlags.NoiseCovariance)
        {
            _covariance = session.ReadCovariance(_source, problem.Model.Rows, "data");
            session.Memory.Require(1.5 * sizeof(double) * _covariance.Values.Length);
            session.Memory.Spend(sizeof(double) * (long)_covariance.Values.Length / 2);
            _deviation = Math.Sqrt(
                Enumerable.Range(0, problem.Model.Rows).Average(i => _covariance.Values.Span[i * (problem.Model.Rows + 1)]));
        }
        else if (arguments[CommonFlags.NoiseStd] is { } text)
        {
            bool isNumber = Arguments.LooksLikeNumber(text);
            _deviation = isNumber ? arguments.Positive(CommonFlags.NoiseStd)!.Value : 0;
            _deviations = isNumber ? null : problem.DataLayout.ReadAlike(session, CommonFlags.NoiseStd, "the data");
        }
        else if (problem.Demo is { } demo)
        {
            _deviations = _ => demo.NoiseStandardDeviations;
        }
        else
        {
            _deviation = arguments.Positive(CommonFlags.NoiseLevel) is { } level ? level * RootMeanSquareOfData() : 1;
        }

        if (_missing > 0)
        {
            session.Warn($"{problem.Title}: {_missing:N0} of {problem.Data.Values.Length:N0} values are NaN, and are left out.");
        }
    }

    public bool IsFromUser => _source is not null;

    /// <summary>If not, each frame's noise is white with σ = 1, to be scaled by an estimate.</summary>
    public bool IsGiven => IsFromUser || _problem.Demo is not null;

    private string Culprit => _source is null ? _problem.Title : _session.Arguments.Quote(_source);

    /// <summary>The options of a solve that also finds the size of the noise.</summary>
    public SolverOptions Estimating(SolverOptions options) => options with
    {
        Method = SolverMethod.PntAdaptive,
        Rule = null,
        EstimatesNoise = true,
        LeastNoiseScale = _rounding ??=
            Math.Max(Tuning.RoundingNoise(_problem.Data.Values.Span), _problem.Data.IntegerDepth > 0 ? 1 / Math.Sqrt(12) : 0),
    };

    /// <summary>A frame's noise. Frames with the same noise get the same object, and so can share a solver.</summary>
    public FrameNoise For(int frame, ReadOnlySpan<double> data)
    {
        int length = data.Length;
        if (_deviations is null && _covariance is null && _mask is null && _missing == 0)
        {
            return _latest ??= new(UsageException.Blame(Culprit, () => NoiseModel.White(length, _deviation)), _deviation, default);
        }

        ReadOnlyMemory<double> deviations = _deviations?.Invoke(frame) ?? default;
        if (_mask is not null || _missing > 0)
        {
            double[] masked = new double[length];
            ReadOnlySpan<double> given = deviations.Span;
            ReadOnlySpan<double> mask = _mask is null ? default : _mask(frame).Span;
            for (int i = 0; i < length; i++)
            {
                masked[i] = !IsUsed(data, mask, i) ? double.PositiveInfinity : given.IsEmpty ? _deviation : given[i];
            }

            deviations = masked;
        }

        if (_latest is null || !_latest.Deviations.Span.SequenceEqual(deviations.Span))
        {
            NoiseModel model = UsageException.Blame(Culprit, () =>
                _covariance is null
                    ? NoiseModel.Diagonal(deviations.Span)
                    : NoiseModel.Correlated(
                        length,
                        _covariance.Values.Span,
                        Array.ConvertAll(deviations.ToArray(), double.IsInfinity),
                        _session.Team));
            _latest = new(model, _deviations is null ? _deviation : RootMeanSquare(deviations.Span), deviations);
        }

        return _latest;
    }

    private static bool IsUsed(ReadOnlySpan<double> data, ReadOnlySpan<double> mask, int i) =>
        !double.IsNaN(data[i]) && (mask.IsEmpty || Math.Abs(mask[i]) > 0);

    private static double RootMeanSquare(ReadOnlySpan<double> values)
    {
        double sum = TensorPrimitives.SumOfSquares(values);
        int count = values.Length;
        if (!double.IsFinite(sum))
        {
            double[] finite = Array.FindAll(values.ToArray(), double.IsFinite);
            (sum, count) = (TensorPrimitives.SumOfSquares<double>(finite), finite.Length);
        }

        return Math.Sqrt(sum / count);
    }

    private double RootMeanSquareOfData()
    {
        var (sum, count) = (0.0, 0L);
        for (int frame = 0; frame < _problem.DataLayout.Count; frame++)
        {
            ReadOnlySpan<double> data = _problem.DataLayout.Extract(_problem.Data.Values, frame).Span;
            ReadOnlySpan<double> mask = _mask is null ? default : _mask(frame).Span;
            for (int i = 0; i < data.Length; i++)
            {
                (sum, count) = IsUsed(data, mask, i) ? (sum + data[i] * data[i], count + 1) : (sum, count);
            }
        }

        return sum > 0
            ? Math.Sqrt(sum / count)
            : throw _session.Arguments.Refuse(
                CommonFlags.NoiseLevel,
                "the data are all zero, so a share of them is no noise. Check the data.");
    }

    private int CountMissing()
    {
        ReadOnlySpan<double> values = _problem.Data.Values.Span;
        int missing = 0;
        for (int i = double.IsFinite(TensorPrimitives.Sum(values)) ? values.Length : 0; i < values.Length; i++)
        {
            missing += double.IsNaN(values[i]) ? 1 : 0;
            if (double.IsInfinity(values[i]) && !_session.Arguments.Has(CommonFlags.Mask))
            {
                throw new UsageException($"{_problem.Title}: value {i} is infinite. Replace it with NaN, or leave it out with --mask.");
            }
        }

        return missing;
    }
}
