namespace Pnt.Cli;

internal static class Grey
{
    /// <summary>The mean of a colour picture's channels; any other array as it is.</summary>
    public static DenseArray Of(DenseArray array)
    {
        if (!array.IsColor)
        {
            return array;
        }

        ReadOnlySpan<double> channels = array.Values.Span;
        double[] means = new double[channels.Length / 3];
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = (channels[3 * i] + channels[3 * i + 1] + channels[3 * i + 2]) / 3;
        }

        return new(array.Shape[..^1], means) { IntegerDepth = array.IntegerDepth };
    }
}
