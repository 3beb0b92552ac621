namespace Pnt.Solver;

/// <summary>
/// The eigenvalues of G and the data's parts along them, as a periodogram's bins give them. Frequencies count as independent, which
/// makes the evidence Whittle's likelihood.
/// </summary>
internal sealed class BinnedSpectrum(Periodogram periodogram) : ISpectrum, IDataSpectrum
{
    private readonly double[] _values = new double[periodogram.Counts.Length];
    private double _largest;

    /// <summary>The square of the white noise's weight.</summary>
    public double Precision { get; set; } = 1;

    public double Largest => Precision * _largest;

    public double DataSquared => Fit(0).Misfit;

    public void Expect(PriorForm prior, double psfError)
    {
        periodogram.Expect(prior, psfError, _values);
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

    public double LogDeterminant(double lambda) => Lines.SumOfLogs(periodogram.Counts, lambda * Precision, _values);

    public ProjectedFit Fit(double lambda)
    {
        double[] powers = periodogram.Powers;
        double misfit = 0, penalty = 0;
        for (int i = 0; i < _values.Length; i++)
        {
            double signal = lambda * Precision * _values[i];
            double left = powers[i] / ((1 + signal) * (1 + signal));
            misfit += left;
            penalty += left * signal;
        }

        return new(lambda, misfit, 0, Math.Sqrt(lambda * penalty), 0);
    }
}
