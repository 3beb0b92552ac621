namespace Pnt.Solver;

/// <summary>
/// Tells an outlier from the error of a fit. A fit that is poor, as at a bright star or a sharp edge, misses the neighbours too, and by a
/// small share of what it explains there.
/// </summary>
/// <param name="frame">The shape of the data.</param>
/// <param name="isBlurred">Whether neighbouring data see nearly the same.</param>
internal readonly struct Misses(Extent frame, bool isBlurred)
{
    private const int PictureReach = 3, LineReach = 12;

    // An outlier's miss is this many times its neighbours' median one, which is 5 standard deviations, and this share of their range.
    private const double Medians = 7.4, RangeShare = 0.25;

    public bool StandsOut(int index, ReadOnlySpan<double> data, ReadOnlySpan<double> prediction, ReadOnlySpan<double> precision)
    {
        var (line, column) = Math.DivRem(index, frame.Columns);
        int row = line % frame.Rows, reach = frame.Rows > 1 ? PictureReach : LineReach, small = 0, seen = 0;
        double miss = Math.Abs(data[index] - prediction[index]), limit = precision[index] * Math.Pow(miss / Medians, 2);
        double low = prediction[index], high = low;
        for (int down = Math.Max(-reach, -row); down <= Math.Min(reach, frame.Rows - 1 - row); down++)
        {
            for (int across = Math.Max(-reach, -column); across <= Math.Min(reach, frame.Columns - 1 - column); across++)
            {
                int i = index + down * frame.Columns + across;
                small += precision[i] > 0 && precision[i] * Math.Pow(data[i] - prediction[i], 2) < limit ? 1 : 0;
                seen += precision[i] > 0 ? 1 : 0;
                low = Math.Min(low, prediction[i]);
                high = Math.Max(high, prediction[i]);
            }
        }

        return 2 * small > seen && (!isBlurred || miss > RangeShare * (high - low));
    }
}
