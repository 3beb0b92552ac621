namespace Pnt.Solver;

/// <summary>Reads the tiles of a large frame, and finds from all of them what they must share.</summary>
internal sealed class TileSurvey : IDisposable
{
    // A tile with more holes than this share has a spectrum that is partly that of their filling.
    private const double MostHoles = 0.01;

    private readonly Plan _plan;
    private readonly Tiling _tiling;
    private readonly BlurForm _blur;

    public TileSurvey(Plan plan, double step)
    {
        _plan = plan;
        _tiling = plan.Tiling!;
        _blur = plan.Model.Form!.Cut(_tiling.Tile);
        Survey = new(plan, _blur);
        Sieve = new(_blur.Frame, plan.IsRobust ? _blur : null, step);
    }

    public Survey Survey { get; }

    /// <summary>It holds the latest tile.</summary>
    public Sieve Sieve { get; }

    /// <summary>The data of the latest frame that are not left out.</summary>
    public int ObservedCount { get; private set; }

    /// <summary>The noise that was given, or the unit in which it is estimated.</summary>
    public double NoiseUnit => _plan.Options.NoiseStd.Single ?? 1;

    private double Background => _plan.Options.Background.Single ?? 0;

    public static long MostBytes(LinearOperator tile, WorkerTeam team) => Survey.MostBytes(tile.Form!, team) + Sieve.BytesFor(tile);

    /// <summary>Copies a tile of a frame to values a stride apart, with NaN for the data that are left out. Returns their number.</summary>
    public int Read(ReadOnlySpan<double> data, int frame, int tile, Span<double> values, int stride)
    {
        FrameLayout layout = _plan.DataLayout;
        int length = (int)_tiling.Tile.Volume, holes = 0;
        _tiling.Gather(tile, data[layout.Start(data.Length, frame)..], layout.Channels, values, stride);
        ReadOnlySpan<double> given = _plan.Options.Mask.Values.Span;
        Span<double> mask = Survey.Scratch[..(given.IsEmpty ? 0 : length)];
        if (!given.IsEmpty)
        {
            _tiling.Gather(tile, given[layout.Start(given.Length, frame)..], layout.StrideIn(given.Length), mask, 1);
        }

        for (int i = 0; i < length; i++)
        {
            if (!FrameNoise.IsUsed(values[i * stride], mask, i))
            {
                values[i * stride] = double.NaN;
                holes++;
            }
        }

        return holes;
    }

    /// <summary>
    /// Sums the tiles that have few holes, or takes the one with the fewest. Returns the one of those that varies the most.
    /// </summary>
    public int Measure(ReadOnlySpan<double> data, int frame)
    {
        Survey.Clear();
        int length = Sieve.Values.Length, fewest = length, fullest = -1, liveliest = 0;
        double mostVariation = 0;
        for (int tile = 0; tile < _tiling.Count; tile++)
        {
            int holes = Sift(data, frame, tile);
            if (holes <= MostHoles * length)
            {
                double variation = SceneTraits.Moments(Sieve.Values).Variance;
                liveliest = variation >= mostVariation ? tile : liveliest;
                mostVariation = Math.Max(mostVariation, variation);
                Survey.Add(Sieve.Values, holes, NoiseUnit);
            }
            else if (holes < fewest)
            {
                fewest = holes;
                fullest = tile;
            }
        }

        if (Survey.IsEmpty && fullest >= 0)
        {
            Survey.Add(Sieve.Values, Sift(data, frame, fullest), NoiseUnit);
            return fullest;
        }

        return liveliest;
    }

    /// <summary>Puts a tile in the sieve. Returns the number of its holes.</summary>
    public int Sift(ReadOnlySpan<double> data, int frame, int tile)
    {
        Sieve.Standings.Clear();
        return Read(data, frame, tile, Sieve.Values, 1) + Sieve.Screen();
    }

    public Pins Pin(ReadOnlySpan<double> data, int frame)
    {
        double mean = FindMean(data, frame);
        if (Survey.AsksEvidence)
        {
            Measure(data, frame);
        }

        return Survey.Pin(NoiseUnit, mean);
    }

    public void Dispose()
    {
        Survey.Dispose();
        Sieve.Dispose();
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
            : _blur.LevelGain == 0 ? 0
            : FrameMean.Rounded((sum / count - Background) / _blur.LevelGain, low, high);
    }
}
