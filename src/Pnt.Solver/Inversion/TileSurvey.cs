namespace Pnt.Solver;

/// <summary>Reads the tiles of a large frame, and learns from the sum of their periodograms what they must share.</summary>
internal sealed class TileSurvey : IDisposable
{
    // A tile with more holes than this share has a spectrum that is partly that of their filling.
    private const double MostHoles = 0.01;

    private readonly Plan _plan;
    private readonly Tiling _tiling;
    private readonly BlurTorus _space;
    private readonly Periodogram _periodogram;
    private readonly AlignedBuffer<double> _values;
    private readonly AlignedBuffer<double> _scratch;
    private SpectralEvidence? _evidence;

    public TileSurvey(Plan plan)
    {
        _plan = plan;
        _tiling = plan.Tiling!;
        BlurForm blur = plan.Model.Form!.Cut(_tiling.Tile);
        _space = new(blur, BlurTorus.PeriodFor(blur), plan.Team);
        _values = new(_tiling.Tile.Volume);
        _scratch = new(_space.Period.Volume);
        _periodogram = new(_space, PriorForm.SpacingOf(plan.Spacing, plan.Grid.Length), _scratch.Span);
    }

    /// <summary>The data of the latest frame that are not left out.</summary>
    public int ObservedCount { get; private set; }

    /// <summary>Whether the latest frame has less noise than its estimate.</summary>
    public bool IsNoiseAtLimit { get; private set; }

    /// <summary>The noise that was given, or the unit in which it is estimated.</summary>
    public double NoiseUnit => _plan.Options.NoiseStd.Single ?? 1;

    public static long MostBytes(BlurForm tile, WorkerTeam team)
    {
        Extent period = BlurTorus.PeriodFor(tile);
        return Torus.MostBytes(period, period, team) + Periodogram.MostBytes(period) + 2 * sizeof(double) * period.Volume;
    }

    /// <summary>Copies a tile of a frame to values a stride apart, with NaN for the data that are left out. Returns their number.</summary>
    public int Read(ReadOnlySpan<double> data, int frame, int tile, Span<double> values, int stride)
    {
        FrameLayout layout = _plan.DataLayout;
        _tiling.Gather(tile, data[layout.Start(data.Length, frame)..], layout.Channels, values, stride);
        ReadOnlySpan<double> given = _plan.Options.Mask.Values.Span;
        Span<double> mask = _scratch.Slice(0, given.IsEmpty ? 0 : (int)_values.Length);
        if (!given.IsEmpty)
        {
            _tiling.Gather(tile, given[layout.Start(given.Length, frame)..], layout.StrideIn(given.Length), mask, 1);
        }

        int holes = 0;
        for (int i = 0; i < _values.Length; i++)
        {
            if (!FrameNoise.IsUsed(values[i * stride], mask, i))
            {
                values[i * stride] = double.NaN;
                holes++;
            }
        }

        return holes;
    }

    public LearnedPrior Learn(ReadOnlySpan<double> data, int frame, SolverOptions options)
    {
        Measure(data, frame);
        var search = new SpectralSearch(_periodogram, _plan.Grid, _plan.Spacing, EvidenceTrials.TrialOptions(_plan.Model, options));
        return search.HasSignal ? search.Learn(null, options.PsfError, mayWrap: true) : new(CovarianceKernel.Exponential(1), 0);
    }

    /// <summary>Takes the prior and the settings that <see cref="Pin"/> goes by.</summary>
    public void Adopt(Choices choices)
    {
        PriorForm prior = PriorForm.Of(choices.Prior.Kernel!, _plan.Grid, _plan.Spacing);
        _evidence = choices.Solver.UsesEvidence ? new(_periodogram, prior, choices.Solver.PsfError ?? 0, new(choices.Solver)) : null;
    }

    public Pins Pin(ReadOnlySpan<double> data, int frame, SolverOptions options)
    {
        double mean = FindMean(data, frame);
        IsNoiseAtLimit = false;
        if (_evidence is null)
        {
            return new(NoiseUnit, options.FixedLambda!.Value, mean);
        }

        Measure(data, frame);
        if (!_evidence.TryWeigh(1 / NoiseUnit))
        {
            // Flat data have the same solution for any settings.
            return new(NoiseUnit, options.FixedLambda ?? NoiseUnit * NoiseUnit, mean);
        }

        var (ratio, variance, isLimited) = _evidence.Best();
        IsNoiseAtLimit = options.EstimatesNoise && (isLimited || Math.Sqrt(variance) <= 1.001 * options.LeastNoiseScale);
        return new(NoiseUnit * Math.Sqrt(variance), options.FixedLambda ?? ratio * variance, mean);
    }

    public void Dispose()
    {
        _periodogram.Dispose();
        _space.Dispose();
        _values.Dispose();
        _scratch.Dispose();
    }

    /// <summary>Replaces each NaN by the value before it, or the first ones by the value after them.</summary>
    private static void FillHoles(Span<double> values)
    {
        int first = 0;
        while (double.IsNaN(values[first]))
        {
            first++;
        }

        values[..first].Fill(values[first]);
        for (int i = first; i < values.Length; i++)
        {
            values[i] = double.IsNaN(values[i]) ? values[i - 1] : values[i];
        }
    }

    /// <summary>Sums the tiles that have few holes, or takes the one with the fewest.</summary>
    private void Measure(ReadOnlySpan<double> data, int frame)
    {
        _periodogram.Clear();
        var (fewest, best) = ((int)_values.Length, -1);
        for (int tile = 0; tile < _tiling.Count; tile++)
        {
            int holes = Read(data, frame, tile, _values.Span, 1);
            if (holes <= MostHoles * _values.Length)
            {
                Add(holes);
            }
            else if (holes < fewest)
            {
                fewest = holes;
                best = tile;
            }
        }

        if (_periodogram.DataCount == 0 && best >= 0)
        {
            Add(Read(data, frame, best, _values.Span, 1));
        }
    }

    private void Add(int holes)
    {
        if (holes > 0)
        {
            FillHoles(_values.Span);
        }

        if (!double.IsFinite(VectorPasses.Scale(_plan.Team, 1 / NoiseUnit, _values.Span, _values.Span)))
        {
            throw _plan.Names.Refuse(Setting.Data, "it has values that are infinite, or that overflow. Replace them with NaN.");
        }

        _periodogram.Add(_values.Span, _values.Span);
    }

    private double FindMean(ReadOnlySpan<double> data, int frame)
    {
        FrameLayout layout = _plan.DataLayout;
        ReadOnlySpan<double> values = data[layout.Start(data.Length, frame)..], mask = _plan.Options.Mask.Values.Span;
        int maskStride = layout.StrideIn(mask.Length), length = layout.FrameLength, count = 0;
        mask = mask.IsEmpty ? mask : mask[layout.Start(mask.Length, frame)..];
        double sum = 0, low = double.MaxValue, high = double.MinValue;
        for (int i = 0; i < length; i++)
        {
            double value = values[i * layout.Channels];
            if (FrameNoise.IsUsed(value, mask, i * maskStride))
            {
                sum += value;
                low = value < low ? value : low;
                high = value > high ? value : high;
                count++;
            }
        }

        ObservedCount = count > 0 ? count : throw _plan.Names.Refuse(Setting.Data, "every datum is left out. Keep some.");
        return !_plan.IsMeanFitted ? _plan.Options.PriorMean.Single ?? 0
            : _space.Blur.LevelGain == 0 ? 0
            : FrameMean.Rounded(sum / count / _space.Blur.LevelGain, low, high);
    }
}
