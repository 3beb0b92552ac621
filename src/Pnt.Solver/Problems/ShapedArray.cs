namespace Pnt.Solver;

/// <summary>A row-major array as a front end hands it over. With no axes, it is a single number.</summary>
internal sealed record ShapedArray(int[] Shape, ReadOnlyMemory<double> Values)
{
    /// <summary>8 or 16 if the values stand for unsigned integers of that depth; otherwise 0.</summary>
    public int IntegerDepth { get; init; }

    public static ShapedArray Of(double number) => new([], new[] { number });

    /// <summary>A copy with the axes in reverse order.</summary>
    public ShapedArray Transposed()
    {
        FrameLayout byColumns = new(Shape) { IsColumnMajor = true };
        return this with { Shape = byColumns.SolverShape, Values = byColumns.Extract(Values.Span, 0) };
    }
}
