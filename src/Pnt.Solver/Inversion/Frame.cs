namespace Pnt.Solver;

/// <summary>The frame in hand: its noise, its mean and the vectors of its solve. One serves for all frames in turn.</summary>
internal sealed class Frame(Plan plan) : IDisposable
{
    private readonly FrameBuffer _dataFrames = new(plan.DataLayout);
    private readonly AlignedBuffer<double> _unknowns = new(plan.Model.Columns);
    private readonly AlignedBuffer<double> _residual = new(plan.Model.Rows);

    public int Index { get; private set; }

    /// <summary>For a tile, what is settled for each of its channels.</summary>
    public Pins[]? Pins { get; init; }

    public FrameNoise Noise { get; } = new(plan);

    public FrameMean Mean { get; } = new(plan);

    public Span<double> Unknowns => _unknowns.Span;

    public Span<double> Residual => _residual.Span;

    /// <summary>Turns to new data.</summary>
    public void Begin(ReadOnlySpan<double> data, int frameCount, bool hasMissing) => Noise.Begin(data, frameCount, _dataFrames, hasMissing);

    /// <summary>Turns to one of their frames, and returns its values.</summary>
    public ReadOnlySpan<double> Load(ReadOnlySpan<double> data, int index)
    {
        ReadOnlySpan<double> values = _dataFrames.Read(data, index);
        Index = index;
        Noise.Prepare(index, values, Pins?[index].NoiseStd ?? 1);
        if (Pins is null)
        {
            Mean.Prepare(index, values, Noise.Model, scratch: Residual);
        }
        else
        {
            Mean.SetLevel(Pins[index].Mean);
        }

        return values;
    }

    public void Dispose()
    {
        _dataFrames.Dispose();
        _unknowns.Dispose();
        _residual.Dispose();
        Noise.Dispose();
        Mean.Dispose();
    }
}
