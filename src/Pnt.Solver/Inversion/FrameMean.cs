namespace Pnt.Solver;

/// <summary>The prior mean of the frame in hand: a constant, an array, or the constant that fits the frame best.</summary>
internal sealed class FrameMean : IDisposable
{
    // The detectors at each end that are taken to see past the object, as a share of all.
    private const int EdgeShare = 32;

    private readonly Plan _plan;
    private readonly ElementValues _given;
    private readonly FrameBuffer _givenFrames;
    private readonly AlignedBuffer<double> _values;
    private readonly AlignedBuffer<double> _target;
    private readonly WhitenedModel? _surroundings;
    private readonly IndependentNoise? _edgeNoise;
    private WhitenedModel? _whitened;

    public FrameMean(Plan plan)
    {
        _plan = plan;
        _given = plan.Options.PriorMean;
        _givenFrames = new(plan.SolutionLayout);
        _values = new(plan.Model.Columns);
        _target = new(plan.Model.Rows);
        if (plan.IsMeanFitted && plan.Model.Traits.SeesSurroundings)
        {
            _edgeNoise = new(plan.Model.Rows, hasRoomForWeights: true);
            _surroundings = new(plan.Model, _edgeNoise, plan.Team);
        }
    }

    /// <summary>The constant, or null if the mean is an array.</summary>
    public double? Level { get; private set; }

    /// <summary>One value for each unknown, or none for a mean that is given as zero.</summary>
    public ReadOnlySpan<double> Values => Level == 0 && !_plan.IsMeanFitted ? default : _values.Span;

    /// <summary>Turns to a frame. The scratch has the length of its data.</summary>
    public void Prepare(int frame, ReadOnlySpan<double> data, NoiseModel noise, Span<double> scratch)
    {
        if (_given is { IsGiven: true, Single: null })
        {
            Level = null;
            _plan.Model.Layout.ExtendFrame(_givenFrames.Read(_given.Values.Span, frame), _values.Span);
            return;
        }

        if (!_plan.IsMeanFitted)
        {
            SetLevel(_given.Single ?? 0);
            return;
        }

        var (low, high) = Finite.Range(data);
        SetLevel(Rounded(ConstantFit.Find(ModelToFit(noise), data, _values.Span, scratch, _target.Span), low, high));
    }

    public void SetLevel(double level)
    {
        Level = level;
        if (!Values.IsEmpty)
        {
            _values.Span.Fill(level);
        }
    }

    public void Dispose()
    {
        _givenFrames.Dispose();
        _values.Dispose();
        _target.Dispose();
        _surroundings?.Dispose();
        _whitened?.Dispose();
    }

    /// <summary>Short enough to type back, yet far closer than the data vary about their own level.</summary>
    public static double Rounded(double level, double low, double high)
    {
        const int Digits = 5, AllDigits = 15;
        double extra = Math.Log10(Math.Max(Math.Abs(low), Math.Abs(high)) / (high - low));
        return Decimals.Rounded(level, extra < AllDigits - Digits ? Digits + (int)Math.Max(extra, 0) : AllDigits);
    }

    private WhitenedModel ModelToFit(NoiseModel noise)
    {
        if (_whitened?.Noise != noise)
        {
            _whitened?.Dispose();
            _whitened = new(_plan.Model, noise, _plan.Team);
        }

        return _edgeNoise is not null && TryKeepEdges(noise, _edgeNoise) ? _surroundings! : _whitened!;
    }

    /// <summary>
    /// The mean fills what a scan hardly sees, which is the image's corners. So it is fitted to the outermost detectors, which see
    /// what surrounds the object, unless all of those are left out.
    /// </summary>
    private bool TryKeepEdges(NoiseModel noise, IndependentNoise edgeNoise)
    {
        int width = _plan.Model.Layout.DataShape[^1];
        int edge = Math.Max(1, width / EdgeShare);
        Span<double> deviations = edgeNoise.Scratch;
        deviations.Fill(1);
        noise.Whiten(deviations);
        for (int i = 0; i < deviations.Length; i++)
        {
            bool isKept = deviations[i] != 0 && (i + edge) % width < 2 * edge;
            deviations[i] = isKept ? 1 : double.PositiveInfinity;
        }

        if (!deviations.Contains(1))
        {
            return false;
        }

        edgeNoise.SetDiagonal(deviations);
        return true;
    }
}
