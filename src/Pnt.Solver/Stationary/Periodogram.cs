namespace Pnt.Solver;

/// <summary>
/// The tapered periodogram of a blurred frame, summed in bins of like frequency and like gain. Within a bin the expected value is nearly
/// the same for any stationary prior, so a few hundred sums stand for all the data.
/// </summary>
internal sealed class Periodogram : IDisposable
{
    // Four bins to an octave of the squared frequency, and one to an octave of the gain.
    private const int RadialBits = 2, Radii = 128, Gains = 48;

    // The share of each axis over which the taper falls. Less lets the edges leak into the zeros of a strong blur.
    private const double Falling = 0.4;

    // The taper mixes frequencies this near, in cycles across the frame, with the mean.
    private const double LowestCycles = 1.5;

    // The bins of all sectors are numbered in 16 bits.
    public const int MostSectors = ushort.MaxValue / (Radii * Gains);

    private const int FewestData = 64 * 64, ShortestAxis = 16, FewestPlanes = 2;

    private readonly BlurTorus _space;
    private readonly Taper _taper;
    private readonly AlignedBuffer<ushort> _binOf;
    private readonly AlignedBuffer<double> _symbol;
    private readonly int _sectors;
    private readonly double[] _sums;
    private readonly Bin[] _bins;
    private readonly (double Plane, double Row, double Column)[] _examples = new (double, double, double)[Radii];

    /// <summary>
    /// The spacing is that of the grid's three axes. The scratch has a value for each point of the torus. A picture's bins may be split
    /// into sectors of direction too.
    /// </summary>
    public Periodogram(BlurTorus space, double[] spacing, Span<double> scratch, int sectors = 1)
    {
        _space = space;
        _sectors = sectors;
        _sums = new double[Unused + 1];
        _taper = new(space.Frame, Falling);
        _binOf = new(space.Torus.SymbolLength);
        _symbol = new(space.Torus.SymbolLength);

        space.CopyGain(_symbol.Span);
        space.Torus.CopyKernel(_symbol.Span, scratch);
        _taper.Smear(scratch, space.Period, space.Blur.Axes.Move(space.Blur.Stencil.Shape));
        space.Torus.RealPart(scratch, space.Period, 1, _symbol.Span);
        _bins = Sort(new(null, space.Blur.Axes.Move(spacing, 0.0), 0));

        // The torus has more frequencies than the frame has data.
        double total = _bins.Sum(bin => bin.Count);
        Weight = space.Frame.Volume / total;
        Counts = new double[_bins.Length];
        Powers = new double[_bins.Length];
    }

    /// <summary>The data that each bin stands for.</summary>
    public double[] Counts { get; }

    /// <summary>The sum of their squares.</summary>
    public double[] Powers { get; }

    /// <summary>The data of all the frames that were added.</summary>
    public int DataCount { get; private set; }

    public BlurForm Blur => _space.Blur;

    private double Weight { get; }

    /// <summary>The last bin holds what is left out.</summary>
    private int Unused => Radii * Gains * _sectors;

    /// <summary>Whether a frame is large enough for its edges not to matter.</summary>
    public static bool Suits(BlurForm blur)
    {
        bool IsLong(int axis) => blur.Grid[axis] == 1 || blur.Frame[axis] >= Math.Max(ShortestAxis, blur.Stencil.Shape[axis]);
        return blur.HasSpectrum && blur.Frame.Volume > FewestData && IsLong(0) && IsLong(1) && IsLong(2);
    }

    /// <summary>
    /// Whether it shows at least what kind of scene a frame is, and about how noisy. A stack may be thinner than its PSF.
    /// </summary>
    public static bool SuitsRoughly(BlurForm blur)
    {
        bool IsLong(int axis) => blur.Grid[axis] == 1 || blur.Frame[axis] >= (axis == 0 ? FewestPlanes : ShortestAxis);
        return blur.HasSpectrum && IsLong(0) && IsLong(1) && IsLong(2);
    }

    public static long MostBytes(Extent period) => (sizeof(double) + sizeof(ushort)) * Torus.SymbolLengthOf(period);

    public void Clear()
    {
        Array.Clear(_sums);
        Array.Clear(Counts);
        Array.Clear(Powers);
        DataCount = 0;
    }

    /// <summary>Adds a frame. The scratch is as long, and may be the frame itself.</summary>
    public void Add(ReadOnlySpan<double> data, Span<double> scratch)
    {
        DataCount += data.Length;
        _taper.Apply(data, scratch);
        _space.Torus.Power(scratch, _space.Frame, Weight / _taper.Energy, _symbol.Span);
        ReadOnlySpan<ushort> bins = _binOf.Span;
        ReadOnlySpan<double> powers = _symbol.Span;
        for (int i = 0; i < bins.Length; i++)
        {
            _sums[bins[i]] += powers[i];
        }

        for (int i = 0; i < _bins.Length; i++)
        {
            Powers[i] = _sums[_bins[i].Index];
            Counts[i] += Weight * _bins[i].Count;
        }
    }

    /// <summary>Writes each bin's mean of the symbol of A N Aᵀ, for a prior with the spacing that the bins were made for.</summary>
    public void Expect(PriorForm prior, double psfError, Span<double> values)
    {
        LatticeSpectrum spectrum = prior.Spectrum(_space.Blur.Axes);
        for (int i = 0; i < _bins.Length; i++)
        {
            values[i] = _bins[i].Squared * prior.SpectralLength * prior.SpectralLength;
        }

        spectrum.Main(values);
        double error = psfError * _space.Blur.Stencil.Taps.Sum(Math.Abs);
        double rest = 0;
        for (int i = 0; i < _bins.Length; i++)
        {
            int radius = _bins[i].Index / Gains / _sectors;
            if (i == 0 || radius != _bins[i - 1].Index / Gains / _sectors)
            {
                rest = spectrum.Rest(_examples[radius].Plane, _examples[radius].Row, _examples[radius].Column);
            }

            values[i] = (values[i] + rest) * (_bins[i].Gain + error * error * _bins[i].ErrorGain);
        }
    }

    /// <summary>A bin's mean of |H|², and of the smoothing that shapes a PSF's error and coloured noise.</summary>
    public (double Blur, double Smoothing) GainsOf(int bin) => (_bins[bin].Gain, _bins[bin].ErrorGain);

    /// <summary>A bin's mean of the squared frequency, and its sector.</summary>
    public (double Squared, int Sector) PlaceOf(int bin) => (_bins[bin].Squared, _bins[bin].Index / Gains % _sectors);

    public void Dispose()
    {
        _binOf.Dispose();
        _symbol.Dispose();
    }

    /// <summary>Gives each frequency its bin, from the gain in the symbol. The spectrum serves only to weigh the axes.</summary>
    private Bin[] Sort(LatticeSpectrum metric)
    {
        Torus torus = _space.Torus;
        Frequency[] planes = [.. torus.PlaneFrequencies().Select(frequency => FrequencyOf(0, frequency, metric))];
        Frequency[] columns = [.. torus.ColumnFrequencies().Select(frequency => FrequencyOf(2, frequency, metric))];
        Frequency[] rows = [.. Enumerable.Range(0, torus.GroupCount * Simd.Lanes).Select(frequency => FrequencyOf(1, frequency, metric))];
        double topSquared = metric.Squared(Math.PI, Math.PI, Math.PI);
        double topGain = Finite.Range(_symbol.Span).High;
        ReadOnlySpan<double> gains = _symbol.Span;
        Span<ushort> binOf = _binOf.Span;
        int sectors = _sectors, unused = Unused;
        var totals = new Bin[unused + 1];
        var radians = new (double Plane, double Row, double Column, int Count)[Radii];
        for (int line = 0, i = 0; line < torus.GroupCount * planes.Length; line++)
        {
            Frequency plane = planes[line % planes.Length];
            int firstRow = line / planes.Length * Simd.Lanes;
            foreach (Frequency column in columns)
            {
                for (int index = firstRow; index < firstRow + Simd.Lanes; index++, i++)
                {
                    ref readonly Frequency row = ref rows[index];
                    double squared = plane.Squared + row.Squared + column.Squared;
                    int radius = LogBins.Below(topSquared, squared, RadialBits, Radii);
                    bool isUsed = 2 * index <= torus.Period.Rows && plane.Cycles + row.Cycles + column.Cycles > LowestCycles * LowestCycles;
                    int cell = sectors == 1 ? radius : radius * sectors + SectorOf(row, column);
                    int bin = isUsed ? cell * Gains + LogBins.Below(topGain, gains[i], 0, Gains) : unused;
                    binOf[i] = (ushort)bin;
                    ref Bin total = ref totals[bin];
                    total.Count++;
                    total.Squared += squared;
                    total.Gain += Math.Abs(gains[i]);
                    total.ErrorGain += plane.ErrorGain * row.ErrorGain * column.ErrorGain;
                    ref var sum = ref radians[radius];
                    sum.Plane += plane.Radians;
                    sum.Row += row.Radians;
                    sum.Column += column.Radians;
                    sum.Count++;
                }
            }
        }

        foreach (var (radius, sum) in radians.Index())
        {
            _examples[radius] = (sum.Plane / sum.Count, sum.Row / sum.Count, sum.Column / sum.Count);
        }

        return [.. totals[..Unused].Select((total, index) => total.Averaged(index)).Where(bin => bin.Count > 0)];
    }

    /// <summary>The axes lie in the middles of sectors, since edges along them are common.</summary>
    private int SectorOf(in Frequency row, in Frequency column) =>
        (int)(double.Atan2Pi(row.Radians, column.IsNegative ? -column.Radians : column.Radians) * _sectors + 0.5) % _sectors;

    private Frequency FrequencyOf(int axis, int frequency, LatticeSpectrum metric)
    {
        int period = _space.Period[axis];
        double radians = LatticeSpectrum.Radians(Math.Min(frequency, period), period);
        double cycles = radians / Math.Tau * _space.Frame[axis];
        double squared = metric.Squared(axis == 0 ? radians : 0, axis == 1 ? radians : 0, axis == 2 ? radians : 0);
        return new(radians, squared, cycles * cycles, UncertainBlur.SmoothingGain(radians), IsNegative: 2 * frequency > period);
    }

    /// <summary>One axis's part in a frequency. The cycles across the frame are squared.</summary>
    private readonly record struct Frequency(double Radians, double Squared, double Cycles, double ErrorGain, bool IsNegative);

    /// <summary>The sums over a bin's frequencies, or their means.</summary>
    private struct Bin
    {
        public int Index;
        public int Count;
        public double Squared;
        public double Gain;
        public double ErrorGain;

        public readonly Bin Averaged(int index) =>
            this with { Index = index, Squared = Squared / Count, Gain = Gain / Count, ErrorGain = ErrorGain / Count };
    }
}
