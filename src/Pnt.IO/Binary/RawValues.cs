namespace Pnt.IO;

internal static class RawValues
{
    /// <summary>
    /// Reads the part that is wanted of a row-major array which begins where the stream is, and which the stream has room for.
    /// </summary>
    public static double[] Read(Stream stream, NumberType type, int[] whole, ReadOptions options)
    {
        AxisRange part = options.Part ?? new(0, 0, whole[0]);
        int[] shape = part.Cut(whole);
        double[] values = HugePages.Array<double>(options.Admit(shape));
        long start = stream.Position, inner = (long)Shapes.Count(shape.AsSpan(part.Axis + 1));
        int run = values.Length == 0 ? 0 : (int)(part.Count * inner);
        for (long outer = 0; outer * run < values.Length; outer++)
        {
            stream.Position = start + (outer * whole[part.Axis] + part.Start) * inner * type.Size;
            type.ReadDoubles(stream, values.AsSpan((int)(outer * run), run));
        }

        return values;
    }

    /// <summary>The same with its shape.</summary>
    public static DenseArray ReadArray(Stream stream, NumberType type, int[] whole, ReadOptions options) =>
        new(options.Part?.Cut(whole) ?? whole, Read(stream, type, whole, options)) { IntegerDepth = type.IntegerDepth };
}
