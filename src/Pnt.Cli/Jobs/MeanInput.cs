using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>The prior mean that the flags describe: a constant, a file, or the constant that fits each frame best.</summary>
internal sealed class MeanInput
{
    private readonly Problem _problem;
    private readonly Func<int, ReadOnlyMemory<double>>? _file;
    private readonly double _level;
    private readonly double[] _values;

    public MeanInput(Session session, Problem problem)
    {
        _problem = problem;
        Arguments arguments = session.Arguments;
        Flag flag = CommonFlags.PriorMean;
        string text = arguments[flag] ?? (arguments.Has(CommonFlags.Prior) || problem.Demo is not null ? "0" : "auto");
        IsFitted = text.Equals("auto", StringComparison.OrdinalIgnoreCase);
        if (Arguments.LooksLikeNumber(text))
        {
            _level = arguments.Number(flag, _ => true, "a number such as 0.5, a file, or auto") ?? 0;
        }
        else if (!IsFitted)
        {
            _file = problem.SolutionLayout.ReadFiniteAlike(session, flag, "the solution");
        }

        _values = IsFitted || _file is not null || _level != 0 ? HugePages.Array<double>(problem.Model.Columns) : [];
        session.Memory.Spend(sizeof(double) * (long)_values.Length);
    }

    public bool IsFitted { get; }

    /// <summary>The values are overwritten by the next call.</summary>
    public (ReadOnlyMemory<double> Values, double? Level) For(int frame, ReadOnlyMemory<double> data, NoiseModel noise)
    {
        if (_file is not null)
        {
            _problem.Extend(_file(frame).Span, _values);
            return (_values, null);
        }

        double level = IsFitted
            ? Rounded(
                UsageException.Blame(_problem.Title, () => Tuning.ConstantMean(_problem.Model, Surroundings(noise), data.Span)),
                data.Span)
            : _level;
        Array.Fill(_values, level);
        return (_values, level);
    }

    /// <summary>
    /// The mean fills what a scan hardly sees, which is the image's corners. So it is fitted to the outermost detectors, which see
    /// what surrounds the object.
    /// </summary>
    private NoiseModel Surroundings(NoiseModel noise)
    {
        const int EdgeShare = 32;
        if (_problem.Center is null)
        {
            return noise;
        }

        int width = _problem.DataLayout.FrameShape[^1], edge = Math.Max(1, width / EdgeShare);
        double[] weights = [.. Enumerable.Repeat(1.0, noise.Size)];
        noise.Whiten(weights);
        double[] deviations =
        [
            .. weights.Select((weight, i) => weight != 0 && (i + edge) % width < 2 * edge ? 1 : double.PositiveInfinity),
        ];
        return deviations.Contains(1) ? NoiseModel.Diagonal(deviations) : noise;
    }

    /// <summary>Short enough to type back, yet far closer than the data vary about their own level.</summary>
    private static double Rounded(double level, ReadOnlySpan<double> data)
    {
        const int Digits = 5, AllDigits = 15;
        var (low, high) = (TensorPrimitives.MinNumber(data), TensorPrimitives.MaxNumber(data));
        double extra = Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high)) / (high - low));
        return Wording.Rounded(level, extra < AllDigits - Digits ? Digits + (int)Math.Max(extra, 0) : AllDigits);
    }
}
