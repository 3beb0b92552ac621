namespace Pnt.Solver;

/// <summary>The misfit of a blur's solution as a function of t, from one periodogram. It is near enough to start Newton's method.</summary>
internal sealed class MisfitCurve(DataSpectrum spectrum)
{
    // Eight bins to an octave of the symbol.
    private const int OctaveBits = 3, Bins = 64 << OctaveBits;

    // The taper spares more of the frame than the evidence's does, since the misfit is a sum over all of it.
    private const double Falling = 0.12;

    private const int MostNewtonSteps = 200;
    private const double NewtonTolerance = 1e-3;

    private readonly Taper _taper = new(spectrum.Space.Frame, Falling);
    private readonly double[] _powers = new double[Bins];
    private readonly double[] _values = new double[Bins];

    /// <summary>Spoils the data, and a scratch that is as long as a symbol.</summary>
    public void Measure(Span<double> data, Span<double> scratch)
    {
        Torus torus = spectrum.Space.Torus;
        double mean = _taper.Apply(data, data);
        torus.Power(data, spectrum.Space.Frame, data.Length / _taper.Energy / torus.Period.Volume, scratch);
        Array.Clear(_powers);
        Array.Clear(_values);
        _powers[0] = data.Length * mean * mean;
        _values[0] = _powers[0] * spectrum.Largest;
        ReadOnlySpan<double> symbol = spectrum.Symbol;
        Span<double> counts = stackalloc double[Simd.Lanes];
        for (int group = 0, i = 0; group < torus.GroupCount; group++)
        {
            torus.CountFrequencies(group, counts);
            for (int end = i + torus.GroupLength; i < end; i++)
            {
                int bin = LogBins.Below(spectrum.Largest, symbol[i], OctaveBits, Bins);
                double power = counts[i & (counts.Length - 1)] * scratch[i];
                _powers[bin] += power;
                _values[bin] += power * symbol[i];
            }
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            _values[bin] = _powers[bin] > 0 ? Math.Max(_values[bin], 0) / _powers[bin] : 0;
        }
    }

    /// <summary>The t at which the misfit falls to a target, or null if that is past a limit. Newton's method rises to it from 0.</summary>
    public double? Meet(double target, double limit)
    {
        double t = 0;
        for (int step = 0; step < MostNewtonSteps && t <= limit; step++)
        {
            double misfit = 0, slope = 0;
            for (int bin = 0; bin < Bins; bin++)
            {
                double left = 1 / (1 + t * _values[bin]);
                misfit += _powers[bin] * left * left;
                slope += _powers[bin] * left * left * left * _values[bin];
            }

            double change = misfit / slope * (Math.Sqrt(misfit / target) - 1);
            if (!(change > NewtonTolerance * t))
            {
                return t > 0 ? t : null;
            }

            t += change;
        }

        return null;
    }
}
