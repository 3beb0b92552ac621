namespace Pnt.Solver;

/// <summary>Tukey's window on each axis of a frame. It keeps the frame's edges from leaking into a periodogram.</summary>
/// <param name="frame">The frame.</param>
/// <param name="falling">The share of each axis over which the window falls, both ends together.</param>
internal sealed class Taper(Extent frame, double falling)
{
    private readonly double[][] _axes = Array.ConvertAll(frame.ToArray(3), length => Window(length, falling));

    /// <summary>The sum of the window's squares.</summary>
    public double Energy => Lines.Dot(_axes[0], _axes[0]) * Lines.Dot(_axes[1], _axes[1]) * Lines.Dot(_axes[2], _axes[2]);

    /// <summary>target = window × (values − their mean under the window). Returns that mean.</summary>
    public double Apply(ReadOnlySpan<double> values, Span<double> target)
    {
        double sum = 0, weights = 0, lineWeight = 0;
        foreach (double weight in _axes[2])
        {
            lineWeight += weight;
        }

        for (int line = 0; line < frame.Planes * frame.Rows; line++)
        {
            sum += WeightOf(line) * Lines.Dot(_axes[2], values.Slice(line * frame.Columns, frame.Columns));
            weights += WeightOf(line) * lineWeight;
        }

        for (int line = 0; line < frame.Planes * frame.Rows; line++)
        {
            int start = line * frame.Columns;
            Lines.Window(values.Slice(start, frame.Columns), sum / weights, WeightOf(line), _axes[2], target.Slice(start, frame.Columns));
        }

        return sum / weights;
    }

    /// <summary>Multiplies a covariance on a torus by the window's own correlation, which is what a periodogram sees of it.</summary>
    public void Smear(Span<double> covariance, Extent period, Extent reach)
    {
        double[][] lags = [.. Enumerable.Range(0, 3).Select(axis => Correlation(_axes[axis], period[axis], reach[axis]))];
        for (int line = 0; line < period.Planes * period.Rows; line++)
        {
            Span<double> row = covariance.Slice(line * period.Columns, period.Columns);
            Lines.Window(row, 0, lags[0][line / period.Rows] * lags[1][line % period.Rows], lags[2], row);
        }
    }

    private static double[] Window(int length, double falling) =>
    [
        .. Enumerable.Range(0, length)
            .Select(i => (Math.Min(i, length - 1 - i) + 0.5) / (falling * length / 2))
            .Select(depth => depth >= 1 ? 1 : (1 - double.CosPi(depth)) / 2),
    ];

    /// <summary>At each lag of a period, and 0 from the reach on.</summary>
    private static double[] Correlation(double[] window, int period, int reach)
    {
        double[] lags = new double[period];
        double energy = Lines.Dot(window, window);
        for (int lag = 0; lag < Math.Min(Math.Min(reach, window.Length), period / 2 + 1); lag++)
        {
            lags[lag] = lags[(period - lag) % period] = Lines.Dot(window.AsSpan(lag), window.AsSpan(0, window.Length - lag)) / energy;
        }

        return lags;
    }

    private double WeightOf(int line) => _axes[0][line / frame.Rows] * _axes[1][line % frame.Rows];
}
