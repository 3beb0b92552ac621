namespace Pnt.IO;

internal static class Shapes
{
    /// <summary>The number of values, as a double so that no claim can overflow it.</summary>
    public static double Count(ReadOnlySpan<int> shape)
    {
        double count = shape.Contains(0) ? 0 : 1;
        foreach (int length in shape)
        {
            count *= length;
        }

        return count;
    }

    public static string Describe(ReadOnlySpan<int> shape) => shape.IsEmpty ? "a single number" : string.Join('×', shape.ToArray());

    /// <summary>An axis length that a file claims.</summary>
    public static int Axis(double length) => length switch
    {
        >= 0 and < int.MaxValue when double.IsInteger(length) => (int)length,
        >= int.MaxValue => throw new InsufficientMemoryException($"it claims an axis of length {length:G4}, past the limit of 2³¹ − 2."),
        _ => throw Faults.Damaged($"it claims an axis of length {length}"),
    };

    /// <summary>The array of a given shape whose values are stored in column-major order.</summary>
    public static ReadOnlyMemory<double> FromColumnMajor(ReadOnlyMemory<double> values, ReadOnlySpan<int> shape)
    {
        int[] stored = shape.ToArray();
        Array.Reverse(stored);
        return ReverseAxes(values, stored);
    }

    public static ReadOnlyMemory<double> ReverseAxes(ReadOnlyMemory<double> values, ReadOnlySpan<int> shape)
    {
        // Blocks keep both the reads and the writes within a few cache lines.
        const int Block = 32;
        int[] axes = [.. shape.ToArray().Where(length => length != 1)];
        if (axes.Length < 2 || values.IsEmpty)
        {
            return values;
        }

        ReadOnlySpan<double> source = values.Span;
        double[] target = HugePages.Array<double>(source.Length);
        var (first, last) = (axes[0], axes[^1]);
        int middles = source.Length / first / last;
        for (int middle = 0; middle < middles; middle++)
        {
            int mirrored = 0;
            for (int axis = axes.Length - 2, rest = middle; axis > 0; rest /= axes[axis--])
            {
                mirrored = mirrored * axes[axis] + rest % axes[axis];
            }

            for (int start = 0; start < first; start += Block)
            {
                for (int j = 0; j < last; j++)
                {
                    for (int i = start; i < Math.Min(start + Block, first); i++)
                    {
                        target[(j * middles + mirrored) * first + i] = source[(i * middles + middle) * last + j];
                    }
                }
            }
        }

        return target;
    }
}
