namespace Pnt.Solver;

/// <summary>The frame in hand: its noise, its mean and the vectors of its solve. One serves for all frames in turn.</summary>
internal sealed class Frame(Plan plan) : IDisposable
{
    private readonly FrameBuffer _dataFrames = new(plan.DataLayout);
    private readonly FrameBuffer _backgroundFrames = new(plan.DataLayout);
    private readonly AlignedBuffer<double> _net = new(plan.Options.Background.IsGiven ? plan.Model.Rows : 0);
    private readonly AlignedBuffer<double> _unknowns = new(plan.Model.Columns);
    private readonly AlignedBuffer<double> _residual = new(plan.Model.Rows);

    public int Index { get; set; }

    /// <summary>For a tile, what is settled for each of its channels.</summary>
    public Pins[]? Pins { get; init; }

    public FrameNoise Noise { get; } = new(plan);

    public FrameMean Mean { get; } = new(plan);

    public Span<double> Unknowns => _unknowns.Span;

    public Span<double> Residual => _residual.Span;

    /// <summary>Empty if there is none.</summary>
    public ReadOnlySpan<double> Background =>
        plan.Options.Background.IsGiven ? _backgroundFrames.Read(plan.Options.Background.Values.Span, Index) : default;

    /// <summary>Turns to new data.</summary>
    public void Begin(ReadOnlySpan<double> data, int frameCount, bool hasMissing) => Noise.Begin(data, frameCount, _dataFrames, hasMissing);

    /// <summary>Turns to one of their frames, and returns its values less any background.</summary>
    public ReadOnlySpan<double> Load(ReadOnlySpan<double> data, int index)
    {
        ReadOnlySpan<double> values = LessBackground(Read(data, index));
        FindMean(values, Noise.Model);
        return values;
    }

    /// <summary>Turns to a frame and its noise, and returns its values as they are.</summary>
    public ReadOnlySpan<double> Read(ReadOnlySpan<double> data, int index)
    {
        ReadOnlySpan<double> values = _dataFrames.Read(data, index);
        Index = index;
        Noise.Prepare(index, values, Pins?[index].NoiseStd ?? 1);
        return values;
    }

    /// <summary>They are valid until the next call.</summary>
    public ReadOnlySpan<double> LessBackground(ReadOnlySpan<double> values)
    {
        if (!plan.Options.Background.IsGiven)
        {
            return values;
        }

        VectorPasses.Combine(plan.Team, 1, values, -1, Background, _net.Span);
        return _net.Span;
    }

    /// <summary>It spoils the residual.</summary>
    public void FindMean(ReadOnlySpan<double> values, NoiseModel noise)
    {
        if (Pins is null)
        {
            Mean.Prepare(Index, values, noise, scratch: Residual);
        }
        else
        {
            Mean.SetLevel(Pins[Index].Mean);
        }
    }

    public void Dispose()
    {
        _dataFrames.Dispose();
        _backgroundFrames.Dispose();
        _net.Dispose();
        _unknowns.Dispose();
        _residual.Dispose();
        Noise.Dispose();
        Mean.Dispose();
    }
}
