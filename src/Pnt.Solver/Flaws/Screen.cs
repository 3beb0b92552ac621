using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>
/// Finds, before any solve, the data that would spoil what is learned: those that are saturated, and spikes, blotches and lines that are
/// sharper than the PSF can make. A point source is no sharper than the PSF, so stars pass.
/// </summary>
internal sealed class Screen
{
    // A spike passes both its neighbours by this many deviations of the noise, and by this many of the data's rounding steps.
    private const double Deviations = 5, Steps = 4;

    // A line across a direction is suspect if the PSF's own peak stands out by less than this share there; a point, by less than the other.
    private const double LineSharpness = 0.4, PointSharpness = 0.75;

    // It must stand out by this many times what the PSF would, and by this much of its neighbours' own range besides.
    private const double SharpnessMargin = 3, RangeMargin = 1.5;

    // Spikes up to this wide are looked for.
    private const int WidestSpike = 2, MostPasses = 4;

    // With more of them than this share they are the noise itself; and more saturated data than this are a white ground.
    private const double MostSpikes = 0.1, MostSaturated = 0.25;

    private readonly Extent _frame;
    private readonly double _roundingStep;
    private readonly Direction[][] _directions;
    private readonly Bands[] _bands;
    private readonly Func<double, double> _jumpAt;

    public Screen(BlurForm blur, double roundingStep)
    {
        _frame = blur.Frame;
        _roundingStep = roundingStep;
        Noise = new(_frame);
        _bands = [.. ((int[])[1, 2]).Where(axis => _frame[axis] > 1).Select(axis => new Bands(blur.Stencil, _frame, axis))];
        _jumpAt = level => Math.Sqrt(2) * (Deviations * Noise.DeviationAt(level) + Steps * roundingStep);
        (int Down, int Across)[] all = [(0, 1), (1, 0), (1, 1), (1, -1)];
        (int Down, int Across)[] present =
            Array.FindAll(all, way => (way.Down == 0 || _frame.Rows > 1) && (way.Across == 0 || _frame.Columns > 1));
        _directions =
        [
            .. Enumerable.Range(1, WidestSpike)
                .Select(width => Array.ConvertAll(present, way => Direction.Of(blur.Stencil, width * way.Down, width * way.Across)))
                .Where(ways => ways.Length > 0 && ways.Min(way => way.Sharpness) < PointSharpness),
        ];
    }

    /// <summary>That of the latest data, without what was set aside.</summary>
    public LocalNoise Noise { get; }

    private double LeastMargin => Deviations * Noise.LeastDeviation + Steps * _roundingStep;

    /// <summary>
    /// Data that are left out are NaN. Those that it sets aside get their standing, and become NaN too. Returns their number.
    /// </summary>
    public int Mark(Span<double> data, Span<Standing> standings)
    {
        int saturated = MarkSaturated(data, standings), outliers = 0;
        Noise.Measure(data);
        foreach (Bands bands in _bands)
        {
            outliers += bands.MarkBlotches(data, standings, _jumpAt, Math.Sqrt(2) * LeastMargin);
        }

        // Spikes hide those beside them until they are gone.
        for (int pass = 0, found = 1; pass < MostPasses && found > 0; pass++)
        {
            found = pass == 0 ? outliers : 0;
            foreach (Direction[] ways in _directions)
            {
                found += MarkSpikes(data, standings, ways);
            }

            found += pass == 0 && found > 0 ? MarkDead(data, standings) : 0;
            outliers = pass == 0 ? found : outliers + found;
            if (outliers > MostSpikes * data.Length)
            {
                return saturated + Pardon(data, standings);
            }

            Remove(data, standings, found);
        }

        int inLines = 0;
        foreach (Bands bands in _bands)
        {
            inLines += bands.MarkLines(data, standings, Math.Sqrt(2) * LeastMargin);
        }

        Remove(data, standings, inLines);
        return saturated + outliers + inLines;
    }

    /// <summary>Dead pixels all have the lowest value. If most data with that value are outliers, so are the rest.</summary>
    private static int MarkDead(ReadOnlySpan<double> data, Span<Standing> standings)
    {
        const int Fewest = 4;
        double low = Finite.Range(data).Low;
        int known = 0, others = 0;
        for (int i = 0; i < data.Length; i++)
        {
            known += data[i] == low && standings[i] == Standing.Outlier ? 1 : 0;
            others += data[i] == low && standings[i] == Standing.Used ? 1 : 0;
        }

        for (int i = 0; i < data.Length && known >= Math.Max(others, Fewest); i++)
        {
            standings[i] = data[i] == low ? Standing.Outlier : standings[i];
        }

        return known >= Math.Max(others, Fewest) ? others : 0;
    }

    /// <summary>Takes back the outliers of the latest pass. Returns the number of the others.</summary>
    private static int Pardon(ReadOnlySpan<double> data, Span<Standing> standings)
    {
        int count = 0;
        for (int i = 0; i < data.Length; i++)
        {
            standings[i] = standings[i] == Standing.Outlier && !double.IsNaN(data[i]) ? Standing.Used : standings[i];
            count += standings[i] == Standing.Outlier ? 1 : 0;
        }

        return count;
    }

    private void Remove(Span<double> data, ReadOnlySpan<Standing> standings, int count)
    {
        for (int i = 0; i < data.Length && count > 0; i++)
        {
            data[i] = standings[i] == Standing.Outlier ? double.NaN : data[i];
        }

        if (count > 0)
        {
            Noise.Measure(data);
        }
    }

    /// <summary>Noise leaves few data at the very top, and fewer there than just below. Clipping piles them up.</summary>
    private int MarkSaturated(Span<double> data, Span<Standing> standings)
    {
        const int FewestPiled = 4, PileFactor = 3;
        var (low, top) = Finite.Range(data);
        int piled = MemoryMarshal.Cast<double, long>(data).Count(BitConverter.DoubleToInt64Bits(top));
        if (piled < FewestPiled || piled > MostSaturated * data.Length)
        {
            return 0;
        }

        int below = 0;
        double near = top - 1.5 * Math.Max(_roundingStep, (top - low) / 1000);
        foreach (double value in data)
        {
            below += value >= near && value < top ? 1 : 0;
        }

        if (piled < FewestPiled + PileFactor * below)
        {
            return 0;
        }

        for (int i = 0; i < data.Length; i++)
        {
            if (data[i] == top)
            {
                standings[i] = Standing.Saturated;
                data[i] = double.NaN;
            }
        }

        return piled;
    }

    private int MarkSpikes(ReadOnlySpan<double> data, Span<Standing> standings, Direction[] ways)
    {
        // Nearly all data lie close to their neighbours' mean along both axes, and need no more thought.
        int across = ways[0].Down * _frame.Columns + ways[0].Across, down = ways.Length > 1 ? ways[1].Down * _frame.Columns : across;
        double least = LeastMargin;
        int count = 0;
        for (int i = 0; i < data.Length; i++)
        {
            i += i < down ? 0 : Peaks.Skip(data, i, across, down, least);
            if (i < data.Length && standings[i] == Standing.Used && IsSpike(data, i, ways))
            {
                standings[i] = Standing.Outlier;
                count++;
            }
        }

        return count;
    }

    private bool IsSpike(ReadOnlySpan<double> data, int index, Direction[] ways)
    {
        var (line, column) = Math.DivRem(index, _frame.Columns);
        int row = line % _frame.Rows, seen = 0, passed = 0;
        foreach (Direction way in ways)
        {
            double before = At(data, index, row, column, way, -1), after = At(data, index, row, column, way, 1);
            double low = double.MinNumber(before, after), high = double.MaxNumber(before, after);
            double excess = Math.Max(data[index] - high, low - data[index]);
            seen += double.IsNaN(excess) ? 0 : 1;
            if (!(excess > Deviations * Noise.LeastDeviation))
            {
                continue;
            }

            double farBefore = At(data, index, row, column, way, -2), farAfter = At(data, index, row, column, way, 2);
            double range = double.MaxNumber(high, double.MaxNumber(farBefore, farAfter)) -
                double.MinNumber(low, double.MinNumber(farBefore, farAfter));
            double sharpness = Math.Min(way.Sharpness, PointSharpness);
            double allowed = Deviations * Noise.DeviationAt(high) + Steps * _roundingStep +
                (RangeMargin + SharpnessMargin * sharpness / (1 - sharpness)) * range;
            if (excess > allowed && way.Sharpness < LineSharpness && !double.IsNaN(before + after))
            {
                return true;
            }

            passed += excess > allowed ? 1 : 0;
        }

        return seen > 0 && passed == seen;
    }

    private double At(ReadOnlySpan<double> data, int index, int row, int column, Direction way, int steps) =>
        (uint)(row + steps * way.Down) < _frame.Rows && (uint)(column + steps * way.Across) < _frame.Columns
            ? data[index + steps * (way.Down * _frame.Columns + way.Across)]
            : double.NaN;

    /// <summary>A step between data, and by what share of its peak the PSF can pass both its neighbours at that step.</summary>
    private readonly record struct Direction(int Down, int Across, double Sharpness)
    {
        public static Direction Of(Stencil psf, int down, int across)
        {
            var (_, rows, columns) = psf.Shape;
            double Tap(int i, int steps) =>
                (uint)(i / columns % rows + steps * down) < rows && (uint)(i % columns + steps * across) < columns
                    ? Math.Abs(psf.Taps[i + steps * (down * columns + across)])
                    : 0;
            double peak = psf.Taps.Max(Math.Abs), excess = 0;
            for (int i = 0; i < psf.Taps.Length; i++)
            {
                excess = Math.Abs(psf.Taps[i]) > excess ? Math.Max(excess, Tap(i, 0) - Math.Max(Tap(i, -1), Tap(i, 1))) : excess;
            }

            return new(down, across, peak > 0 ? excess / peak : 1);
        }
    }
}
