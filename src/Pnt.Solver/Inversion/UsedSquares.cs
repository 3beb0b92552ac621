namespace Pnt.Solver;

/// <summary>Adds up the data that are neither NaN nor masked, for a noise that is given as a share of them.</summary>
internal struct UsedSquares
{
    private double _sum;
    private long _count;

    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> mask)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (FrameNoise.IsUsed(values[i], mask, i))
            {
                _sum += values[i] * values[i];
                _count++;
            }
        }
    }

    public readonly UsedSquares OfAll(Communicator ranks) => new() { _sum = ranks.Total(_sum), _count = (long)ranks.Total(_count) };

    /// <summary>That share of their root mean square.</summary>
    public readonly double DeviationAt(double level, Vocabulary names) => _sum > 0
        ? level * Math.Sqrt(_sum / _count)
        : throw names.Refuse(Setting.NoiseLevel, "the data are all zero, so a share of them is no noise. Check the data.");
}
