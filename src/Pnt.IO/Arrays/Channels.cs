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

    /// <summary>Whether a shape is one picture. Rows × columns × 3 counts as colour, as it does in NumPy and MATLAB.</summary>
    public static bool IsPicture(ReadOnlySpan<int> shape) => shape is [> 0, > 0] or [> 0, > 0, Color];
}
