using Sdcb.SimdCodecs.Png;

namespace Pnt.IO;

/// <summary>PNG, grey or colour, at 8 or 16 bits.</summary>
internal static class PngFile
{
    public static bool Matches(ReadOnlySpan<byte> start) => PngImageDecoder.CanDecode(start);

    public static DataArray Read(Source source)
    {
        byte[] bytes = source.ReadAllBytes();
        DenseArray first = bytes.AsSpan().LastIndexOf("IEND"u8) < 0
            ? throw Faults.Truncated("the image has no end marker")
            : DecodedImage.Read<PngImageDecoder>(source, bytes);
        bool mayMove = bytes.AsSpan().IndexOf("\0\0\0\bacTL"u8) >= 0;
        return mayMove ? Faults.Contained("PNG", () => ReadFrames(source, bytes, first)) : first;
    }

    public static string? Objection(int[] shape) => Channels.IsPicture(shape)
        ? null
        : $"a PNG holds one picture, and this array's shape is {Shapes.Describe(shape)}. Write it as .tif or .npy instead.";

    public static string? Write(Stream stream, DenseArray array)
    {
        var (levels, note) = Quantize(array);
        var (height, width) = (array.Shape[0], array.Shape[1]);
        var options = new PngWriteOptions { LosslessReduction = false };
        stream.Write((array.Shape.Length, array.IntegerDepth) switch
        {
            (2, 16) => PngWriter.EncodeGray16(levels, width, height, options),
            (_, 16) => PngWriter.EncodeRgb16(levels, width, height, options),
            (2, _) => PngWriter.EncodeGray8(Array.ConvertAll(levels, level => (byte)level), width, height, options),
            _ => PngWriter.EncodeRgb8(Array.ConvertAll(levels, level => (byte)level), width, height, options),
        });
        return note;
    }

    /// <summary>An animation is a stack of its frames as they are shown.</summary>
    private static DenseArray ReadFrames(Source source, byte[] bytes, DenseArray first)
    {
        const int CanvasChannels = 4;
        PngAnimationDecoder animation = new(bytes);
        if (animation.FrameCount < 2)
        {
            return first;
        }

        int[] shape = [animation.FrameCount, .. first.Shape];
        double[] values = HugePages.Array<double>(source.Options.Admit(shape));
        int kept = first.IsColor ? Channels.Color : 1, length = first.Values.Length;
        ushort[] canvas = new ushort[Shapes.Axis((double)length / kept * CanvasChannels)];
        for (int start = 0; start < values.Length; start += length)
        {
            _ = animation.TryDecodeNextFrame(canvas, out _) ? true : throw Faults.Truncated("a frame is missing");
            for (int i = 0; i < length; i++)
            {
                values[start + i] = canvas[i / kept * CanvasChannels + i % kept] >> (16 - first.IntegerDepth);
            }
        }

        return new(shape, values)
        {
            IntegerDepth = first.IntegerDepth,
            IsColor = first.IsColor,
            Notes = [.. first.Notes, $"it is animated, and its {shape[0]} frames are read as a stack."],
            Metadata = new() { Axes = first.IsColor ? "TYXS" : "TYX" },
        };
    }

    /// <summary>Integer images keep their values and depth. Anything else is stretched over 8 bits.</summary>
    private static (ushort[] Levels, string? Note) Quantize(DenseArray array)
    {
        ReadOnlySpan<double> values = array.Values.Span;
        double top = array.IntegerDepth == 16 ? ushort.MaxValue : byte.MaxValue;
        bool isStretched = array.IntegerDepth == 0;
        var (low, high) = isStretched ? FiniteRange(values) : (0, top);
        ushort[] levels = new ushort[values.Length];
        int clipped = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double level = Math.Round(isStretched ? (high > low ? (values[i] - low) / (high - low) * top : 0) : values[i]);
            clipped += level >= 0 && level <= top ? 0 : 1;
            levels[i] = (ushort)(level > 0 ? Math.Min(level, top) : 0);
        }

        string? note = isStretched ? $"stretched so that black is {low:G6} and white is {high:G6}."
            : clipped > 0 ? $"{clipped:N0} of {values.Length:N0} values were clipped to the range 0 to {top}. Write .npy to keep them."
            : null;
        return (levels, note);
    }

    private static (double Low, double High) FiniteRange(ReadOnlySpan<double> values)
    {
        var (low, high) = (double.MaxValue, double.MinValue);
        foreach (double value in values)
        {
            (low, high) = double.IsFinite(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
        }

        return low <= high ? (low, high) : (0, 0);
    }
}
