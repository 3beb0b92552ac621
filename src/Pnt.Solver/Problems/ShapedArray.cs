namespace Pnt.Solver;

/// <summary>A row-major array as a front end hands it over. With no axes, it is a single number.</summary>
internal sealed record ShapedArray(int[] Shape, ReadOnlyMemory<double> Values)
{
    /// <summary>8 or 16 if the values stand for unsigned integers of that depth; otherwise 0.</summary>
    public int IntegerDepth { get; init; }

    public static ShapedArray Of(double number) => new([], new[] { number });

    /// <summary>A copy of an array of three axes.</summary>
    public ShapedArray WithFirstAxesSwapped()
    {
        double[] values = new double[Values.Length];
        for (int line = 0; line < Shape[0] * Shape[1]; line++)
        {
            Values.Slice(line * Shape[2], Shape[2]).CopyTo(values.AsMemory((line % Shape[1] * Shape[0] + line / Shape[1]) * Shape[2]));
        }

        return this with { Shape = [Shape[1], Shape[0], Shape[2]], Values = values };
    }

    /// <summary>A copy with the axes in reverse order.</summary>
    public ShapedArray Transposed()
    {
        FrameLayout byColumns = new(Shape) { IsColumnMajor = true };
        return this with { Shape = byColumns.SolverShape, Values = byColumns.Extract(Values.Span, 0) };
    }
}
