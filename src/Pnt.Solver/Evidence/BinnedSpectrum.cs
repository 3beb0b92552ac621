namespace Pnt.Solver;

/// <summary>
/// The eigenvalues of G and the data's parts along them, as a periodogram's bins give them. Frequencies count as independent, which
/// makes the evidence Whittle's likelihood. Noise of a colour κ has the spectrum 1 + κB, where B is that of a light smoothing.
/// </summary>
internal sealed class BinnedSpectrum(Periodogram periodogram) : ISpectrum, IDataSpectrum
{
    private readonly double[] _values = new double[periodogram.Counts.Length];
    private readonly double[] _whitening = [.. periodogram.Counts.Select(_ => 1.0)];
    private readonly double[] _smoothings = [.. periodogram.Counts.Select((_, bin) => periodogram.GainsOf(bin).Smoothing)];
    private readonly double _tapSum = periodogram.Blur.Stencil.Taps.Sum(Math.Abs);
    private double _largest;
    private double _error;
    private double _color;

    /// <summary>The square of the white noise's weight.</summary>
    public double Precision { get; set; } = 1;

    public double Largest => Precision * _largest;

    public double DataSquared => Fit(0).Misfit;

    /// <summary>The variance of coloured noise, over that of its white part.</summary>
    public double NoisePower => 1 + _color * Lines.Dot(periodogram.Counts, _smoothings) / periodogram.DataCount;

    public void Expect(PriorForm prior, double psfError, double color = 0)
    {
        periodogram.Expect(prior, psfError, _values);
        for (int i = 0; i < _values.Length && (color > 0 || _color > 0); i++)
        {
            _whitening[i] = 1 / (1 + color * _smoothings[i]);
            _values[i] *= _whitening[i];
        }

        _error = psfError * _tapSum;
        _color = color;
        _largest = Finite.Range(_values).High;
    }

    public double Influence(double lambda)
    {
        double[] counts = periodogram.Counts;
        double sum = 0;
        for (int i = 0; i < _values.Length; i++)
        {
            double signal = lambda * Precision * _values[i];
            sum += counts[i] * signal / (1 + signal);
        }

        return sum;
    }

    public double LogDeterminant(double lambda) => Lines.SumOfLogs(periodogram.Counts, lambda * Precision, _values) +
        (_color > 0 ? Lines.SumOfLogs(periodogram.Counts, _color, _smoothings) : 0);

    public ProjectedFit Fit(double lambda)
    {
        double[] powers = periodogram.Powers;
        double misfit = 0, penalty = 0;
        for (int i = 0; i < _values.Length; i++)
        {
            double signal = lambda * Precision * _values[i];
            double left = powers[i] * _whitening[i] / ((1 + signal) * (1 + signal));
            misfit += left;
            penalty += left * signal;
        }

        return new(lambda, misfit, 0, Math.Sqrt(lambda * penalty), 0);
    }

    /// <summary>
    /// The factor on the variance that lets white noise stand in for its colour and an error of the PSF together: the one whose Wiener
    /// filter has the least error under them. That is a mean of their spectrum, under weights that depend on the factor itself.
    /// </summary>
    public double NoiseExcess(double lambda, double psfError)
    {
        const int Rounds = 12;
        double excess = 1, error = psfError * _tapSum;
        for (int round = 0; round < Rounds && (error > 0 || _color > 0); round++)
        {
            double sum = 0, weights = 0;
            for (int i = 0; i < _values.Length; i++)
            {
                var (gain, smoothing) = periodogram.GainsOf(i);
                double prior =
                    lambda * Precision * _values[i] / _whitening[i] / Math.Max(gain + _error * _error * smoothing, double.Epsilon);
                double total = excess + prior * gain, weight = periodogram.Counts[i] * prior * prior * gain / (total * total * total);
                sum += weight * (1 / _whitening[i] + prior * error * error * smoothing);
                weights += weight;
            }

            excess = weights > 0 ? sum / weights : excess;
        }

        return excess;
    }
}
