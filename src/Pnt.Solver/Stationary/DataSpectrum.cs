namespace Pnt.Solver;

/// <summary>The symbol g of G = A N Aᵀ for a blur and a stationary prior, and a summary of its values.</summary>
internal sealed class DataSpectrum : IDisposable
{
    // The values are counted by octaves, down to where no solve can tell them from zero.
    private const int Octaves = 64;

    // A sample of the symbol is enough for a forecast. The stride is prime, so that it meets every lane and column.
    private const int SampleStride = 7;

    private readonly AlignedBuffer<double> _symbol;
    private readonly double[] _shares = new double[Octaves];

    public DataSpectrum(BlurForm blur, PriorForm prior, double psfError, WorkerTeam team)
    {
        Space = new(blur, BlurTorus.PeriodFor(blur, prior), team);
        Prior = prior;
        PsfError = psfError;
        _symbol = new(Space.Torus.SymbolLength);
        using AlignedBuffer<double> other = new(_symbol.Length);
        Space.CopyGain(_symbol.Span);
        if (psfError > 0)
        {
            Space.CopyErrorGain(psfError, other.Span);
            VectorPasses.Combine(team, 1, other.Span, 1, _symbol.Span, _symbol.Span);
        }

        prior.Spectrum(blur.Axes).Fill(Space.Torus, other);
        VectorPasses.Multiply(team, other.Span, _symbol.Span, _symbol.Span);
        Summarize();
    }

    public BlurTorus Space { get; }

    public PriorForm Prior { get; }

    public double PsfError { get; }

    public Span<double> Symbol => _symbol.Span;

    public double Largest { get; private set; }

    /// <summary>The mean of g, which is the variance of a datum.</summary>
    public double Mean { get; private set; }

    /// <summary>Whether a model and a prior have a spectrum together.</summary>
    public static bool Exists(BlurForm? blur, PriorForm? prior) =>
        blur is { HasSpectrum: true } && prior is not null && (prior.Grid ?? blur.Grid) == blur.Grid &&
        BlurTorus.PeriodFor(blur, prior).Volume <= Limits.Size && Torus.SymbolLengthOf(BlurTorus.PeriodFor(blur, prior)) <= Limits.Size;

    public static long MostBytes(Extent period, WorkerTeam team) =>
        Torus.MostBytes(period, period, team) + 2L * sizeof(double) * Torus.SymbolLengthOf(period);

    /// <summary>The mean of tg / (1 + tg): the parameters that the data determine, for each datum.</summary>
    public double Influence(double t)
    {
        double sum = 0;
        for (int octave = 0; octave < Octaves; octave++)
        {
            double signal = t * Math.ScaleB(Largest / Math.Sqrt(2), -octave);
            sum += _shares[octave] * signal / (1 + signal);
        }

        return sum;
    }

    public void Dispose()
    {
        Space.Dispose();
        _symbol.Dispose();
    }

    private void Summarize()
    {
        ReadOnlySpan<double> symbol = Symbol;
        Largest = Finite.Range(symbol).High;
        Mean = Symbols.Mean(Space.Torus, symbol);
        double share = 1.0 / Simd.DivideUp(symbol.Length, SampleStride);
        for (int i = 0; i < symbol.Length; i += SampleStride)
        {
            _shares[LogBins.Below(Largest, symbol[i], octaveBits: 0, Octaves)] += share;
        }
    }
}
