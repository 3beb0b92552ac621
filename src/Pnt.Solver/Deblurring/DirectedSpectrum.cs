namespace Pnt.Solver;

/// <summary>
/// Whittle's likelihood of a picture whose power differs from one direction to the next, as that of a street or a horizon does. A prior
/// that is the same in all directions takes such a difference for a part of the motion.
/// </summary>
/// <remarks>
/// A bin's variance is σ² + |H|² exp(c + a l + b l²), where l is the logarithm of its frequency and each sector has its own c.
/// </remarks>
internal sealed class DirectedSpectrum
{
    public const int Sectors = Periodogram.MostSectors;

    private const int Slope = Sectors, Bend = Sectors + 1, Noise = Sectors + 2, Count = Sectors + 3;

    // Fisher scoring ends when −2 log p gains less than this.
    private const double LeastGain = 0.01;
    private const int MostRounds = 40;

    // l is 0 at this squared frequency, in radians, which lies amid those that a blur leaves.
    private const double MiddleSquared = 0.1;

    // Each fit starts from the last. The first starts from a typical photograph whose values span 1.
    private readonly double[] _parameters = [.. Enumerable.Repeat(-1.0, Sectors), -2.5, 0, -9];

    /// <summary>−2 log p under the best parameters, for a periodogram with <see cref="Sectors"/> sectors.</summary>
    public double LeastCost(Periodogram periodogram)
    {
        double cost = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            double[,] system = new double[Count, Count + 1];
            double next = Score(periodogram, system);
            if (Math.Abs(cost - next) < LeastGain)
            {
                return next;
            }

            cost = next;
            Step(system);
        }

        return cost;
    }

    /// <summary>Returns the cost, and adds up Fisher's information with the downhill slope beside it.</summary>
    private double Score(Periodogram periodogram, double[,] system)
    {
        double cost = 0, noise = Math.Exp(_parameters[Noise]);
        for (int bin = 0; bin < periodogram.Counts.Length; bin++)
        {
            var (squared, sector) = periodogram.PlaceOf(bin);
            double l = Math.Log(squared / MiddleSquared) / 2, count = periodogram.Counts[bin];
            double scene = Math.Exp(_parameters[sector] + l * (_parameters[Slope] + l * _parameters[Bend]));
            double signal = periodogram.GainsOf(bin).Blur * scene;
            double variance = signal + noise, share = signal / variance, whitened = periodogram.Powers[bin] / variance;
            cost += count * Math.Log(variance) + whitened;
            ReadOnlySpan<(int Index, double Value)> slopes =
                [(sector, share), (Slope, share * l), (Bend, share * l * l), (Noise, 1 - share)];
            foreach (var (row, slope) in slopes)
            {
                system[row, Count] += slope * (whitened - count);
                foreach (var (column, other) in slopes)
                {
                    system[row, column] += count * slope * other;
                }
            }
        }

        return cost;
    }

    /// <summary>Solves by Gauss–Jordan elimination, with the weight of one datum against each move, and moves by at most 1.</summary>
    private void Step(double[,] system)
    {
        for (int pivot = 0; pivot < Count; pivot++)
        {
            system[pivot, pivot]++;
            for (int row = 0; row < Count; row++)
            {
                double factor = row == pivot ? 0 : system[row, pivot] / system[pivot, pivot];
                for (int column = pivot; column <= Count; column++)
                {
                    system[row, column] -= factor * system[pivot, column];
                }
            }
        }

        double[] moves = [.. Enumerable.Range(0, Count).Select(row => system[row, Count] / system[row, row])];
        double largest = Math.Max(moves.Max(Math.Abs), 1);
        for (int row = 0; row < Count; row++)
        {
            _parameters[row] += moves[row] / largest;
        }
    }
}
