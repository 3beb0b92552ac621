namespace Pnt.IO;

internal static class Channels
{
    public const int Color = 3;

    /// <summary>A grey or colour array from pixels of 1 to 4 interleaved samples, where an even number ends in an alpha.</summary>
    public static DenseArray WithoutAlpha(int[] shape, int channels, double[] samples, int depth)
    {
        int kept = channels >= Color ? Color : 1;
        int pixels = samples.Length / channels;
        bool isUniform = true;
        for (int pixel = 0; pixel < pixels && kept < channels; pixel++)
        {
            isUniform &= samples[pixel * channels + kept] == samples[^1];
        }

        for (int pixel = 0; pixel < pixels && kept < channels; pixel++)
        {
            samples.AsSpan(pixel * channels, kept).CopyTo(samples.AsSpan(pixel * kept));
        }

        return new(kept == Color ? [.. shape, Color] : shape, samples.AsMemory(0, pixels * kept))
        {
            IntegerDepth = depth,
            IsColor = kept == Color,
            Notes = isUniform ? [] : ["its transparency is ignored."],
        };
    }

    /// <summary>The mean of a colour picture's channels; any other array as it is.</summary>
    public static DenseArray Grey(DenseArray array)
    {
        if (!array.IsColor)
        {
            return array;
        }

        ReadOnlySpan<double> channels = array.Values.Span;
        double[] means = new double[channels.Length / Color];
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = (channels[Color * i] + channels[Color * i + 1] + channels[Color * i + 2]) / Color;
        }

        return new(array.Shape[..^1], means)
        {
            IntegerDepth = array.IntegerDepth,
            Notes = array.Notes,
            Metadata = array.Metadata with { Axes = array.Metadata.Axes?[..^1] },
        };
    }

    /// <summary>Whether an array is in colour, but grey in every pixel.</summary>
    public static bool AreEqual(DenseArray array)
    {
        ReadOnlySpan<double> values = array.Values.Span;
        bool areEqual = array.IsColor;
        for (int i = 0; i < values.Length && areEqual; i += Color)
        {
            areEqual = values[i] == values[i + 1] && values[i] == values[i + 2];
        }

        return areEqual;
    }

    /// <summary>Whether a shape is one picture. Rows × columns × 3 counts as colour, as it does in NumPy and MATLAB.</summary>
    public static bool IsPicture(ReadOnlySpan<int> shape) => shape is [> 0, > 0] or [> 0, > 0, Color];
}
