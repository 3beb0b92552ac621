namespace Pnt.Solver;

/// <summary>
/// Finds flaws with hard edges across one axis of a frame: blotches and streaks line by line, and bad columns or rows in the mean.
/// </summary>
internal sealed class Bands
{
    private readonly int _length;
    private readonly int _stride;
    private readonly Runs _inLines;
    private readonly Runs _inMean;
    private readonly double[] _profile;
    private readonly int[] _counts;

    /// <summary>Axis 2 looks along the rows, and so finds bad columns.</summary>
    public Bands(Stencil psf, Extent frame, int axis)
    {
        _length = frame[axis];
        _stride = axis == 2 ? 1 : frame.Columns;
        int taps = psf.Shape[axis], tapStride = axis == 2 ? 1 : psf.Shape.Columns;
        double faint = psf.Taps.Max(Math.Abs) / 20;
        double[][] lines =
        [
            .. Enumerable.Range(0, psf.Taps.Length / taps)
                .Select(line => line / tapStride * tapStride * taps + line % tapStride)
                .Select(first => Enumerable.Range(0, taps).Select(tap => psf.Taps[first + tap * tapStride]).ToArray()),
        ];
        _inLines = Runs.For(lines.Where(line => line.Max(Math.Abs) >= faint));
        _inMean = Runs.For([[.. Enumerable.Range(0, taps).Select(tap => lines.Sum(line => line[tap]))]]);
        _profile = new double[_length + 4];
        _counts = new int[_length];
    }

    /// <summary>
    /// A jump must pass a margin that depends on the level. Returns the number of data that get the standing of outliers.
    /// </summary>
    public int MarkBlotches(ReadOnlySpan<double> data, Span<Standing> standings, Func<double, double> marginAt, double leastMargin)
    {
        int count = 0;
        for (int block = 0; block < data.Length && _inLines.AreTelling; block += _length * _stride)
        {
            for (int i = block + 2 * _stride, end = block + (_length - 2) * _stride; i < end; i++)
            {
                i += Peaks.SkipGentle(data[..end], i, _stride, _inLines.Factor, leastMargin);
                int length = i == end ? 0 : _inLines.LengthAt(
                    data, i, _stride, _length - 1 - (i - block) / _stride, marginAt(Math.Max(data[i], data[i - _stride])));
                for (int along = 0; along < length; along++)
                {
                    count += Mark(ref standings[i + along * _stride]);
                }
            }
        }

        return count;
    }

    /// <summary>The margin is that of one datum. A band at the frame's edge has only one jump.</summary>
    public int MarkLines(ReadOnlySpan<double> data, Span<Standing> standings, double margin)
    {
        const int FewestLines = 16;
        int lines = data.Length / _length, count = 0;
        if (lines < FewestLines || _length < 4 * Runs.Longest || !_inMean.AreTelling)
        {
            return 0;
        }

        FindProfile(data);
        margin *= 2 / Math.Sqrt(lines);
        for (int start = 0; start < _length; start++)
        {
            int length = start == 0 || start >= _length - Runs.Longest ? LengthAtEdge(start, margin) : 0;
            length = length > 0 ? length : _inMean.LengthAt(_profile, start + 2, 1, _length - start + 1, margin);
            if (length > 0 && IsCommon(data, start > 0 ? start : length))
            {
                for (int line = 0; line < lines * length; line++)
                {
                    count += Mark(ref standings[IndexOf(line / length, start + line % length)]);
                }
            }
        }

        return count;
    }

    private static int Mark(ref Standing standing)
    {
        bool isNew = standing == Standing.Used;
        standing = isNew ? Standing.Outlier : standing;
        return isNew ? 1 : 0;
    }

    private int IndexOf(int line, int at) => line / _stride * _stride * _length + line % _stride + at * _stride;

    /// <summary>
    /// The running sum of the mean differences, with two more values at each end. Holes would make jumps in a plain mean.
    /// </summary>
    private void FindProfile(ReadOnlySpan<double> data)
    {
        const int MostLines = 256;
        Span<double> profile = _profile.AsSpan(2, _length);
        profile.Clear();
        Array.Clear(_counts);
        for (int line = 0, lines = data.Length / _length; line < lines; line += lines / MostLines + 1)
        {
            for (int at = 1, i = IndexOf(line, 1); at < _length; at++, i += _stride)
            {
                double difference = data[i] - data[i - _stride];
                profile[at] += double.IsNaN(difference) ? 0 : difference;
                _counts[at] += double.IsNaN(difference) ? 0 : 1;
            }
        }

        for (int at = 1; at < _length; at++)
        {
            profile[at] = profile[at - 1] + profile[at] / Math.Max(_counts[at], 1);
        }

        _profile.AsSpan(_length + 2).Fill(profile[^1]);
    }

    private int LengthAtEdge(int start, double margin)
    {
        double Step(int at) => Math.Abs(_profile[at + 2] - _profile[at + 1]);
        bool IsJump(int at) => Step(at) > margin + 2 * _inMean.Factor * Math.Max(Step(at - 1), Step(at + 1));
        int length = start > 0 ? (IsJump(start) ? _length - start : 0) : Runs.Longest;
        while (start == 0 && length > 0 && !IsJump(length))
        {
            length--;
        }

        return length;
    }

    /// <summary>Whether most lines have a good part of the mean's jump, and not only a few wild data.</summary>
    private bool IsCommon(ReadOnlySpan<double> data, int at)
    {
        const double Share = 0.2;
        double jump = _profile[at + 2] - _profile[at + 1];
        int votes = 0;
        for (int line = 0; line < data.Length / _length; line++)
        {
            double own = (data[IndexOf(line, at)] - data[IndexOf(line, at - 1)]) / jump;
            votes += own > Share ? 1 : own <= Share ? -1 : 0;
        }

        return votes > 0;
    }
}
