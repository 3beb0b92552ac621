namespace Pnt.Solver;

/// <summary>A frame as it is learned from: with NaN for the data that are missing, and for those that a blur's screen sets aside.</summary>
/// <param name="frame">The shape of the data.</param>
/// <param name="screened">The blur, if its data are to be screened.</param>
/// <param name="roundingStep">The step that the data were rounded to, or 0.</param>
internal sealed class Sieve(Extent frame, BlurForm? screened, double roundingStep) : IDisposable
{
    private readonly AlignedBuffer<double> _values = new(frame.Volume);
    private readonly AlignedBuffer<Standing> _standings = new(frame.Volume);
    private readonly Screen? _screen = screened is null ? null : new(screened, roundingStep);

    public Extent Frame => frame;

    public double Step => roundingStep;

    public Span<double> Values => _values.Span;

    public Span<Standing> Standings => _standings.Span;

    public static long BytesFor(LinearOperator model) => (sizeof(double) + 1L) * model.Rows + LocalNoise.Bytes;

    /// <summary>Takes a frame whose missing data have their standing. Returns the number of its holes, once it is screened.</summary>
    public int Load(ReadOnlySpan<double> values, int missing)
    {
        Span<double> own = Values;
        ReadOnlySpan<Standing> standings = Standings;
        values.CopyTo(own);
        for (int i = 0; i < own.Length && missing > 0; i++)
        {
            own[i] = standings[i] == Standing.Missing ? double.NaN : own[i];
        }

        return missing + Screen();
    }

    /// <summary>Screens values that are in place. Returns the number that it sets aside.</summary>
    public int Screen() => _screen?.Mark(Values, Standings) ?? 0;

    /// <summary>That of the latest frame. It may allocate.</summary>
    public LocalNoise MeasureNoise()
    {
        LocalNoise noise = _screen?.Noise ?? new(frame);
        if (_screen is null)
        {
            noise.Measure(Values);
        }

        return noise;
    }

    public void Dispose()
    {
        _values.Dispose();
        _standings.Dispose();
    }
}
