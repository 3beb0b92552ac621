namespace Pnt.Solver;

/// <summary>Bins of equal width in the logarithm, found from a number's bits.</summary>
internal static class LogBins
{
    private const int MantissaBits = 52;

    /// <summary>How many bins a value lies below the top, when each octave has 2 to the given power. It is from 0 to count − 1.</summary>
    public static int Below(double top, double value, int octaveBits, int count)
    {
        long steps = (BitConverter.DoubleToInt64Bits(top) - BitConverter.DoubleToInt64Bits(Math.Abs(value))) >> (MantissaBits - octaveBits);
        return (int)Math.Clamp(steps, 0, count - 1);
    }
}
