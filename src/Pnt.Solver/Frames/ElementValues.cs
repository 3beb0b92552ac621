namespace Pnt.Solver;

/// <summary>
/// A value for each element of an array. Give one number for all, an array for one frame that serves for every frame, or an array
/// that is laid out as the whole is. An array is not copied, and is read at each solve.
/// </summary>
public readonly struct ElementValues
{
    private ElementValues(ReadOnlyMemory<double> values) => Values = values;

    internal ReadOnlyMemory<double> Values { get; }

    internal bool IsGiven => !Values.IsEmpty;

    /// <summary>The value, if one serves for all.</summary>
    internal double? Single => Values.Length == 1 ? Values.Span[0] : null;

    /// <summary>One value for all.</summary>
    /// <param name="value">The value.</param>
    public static implicit operator ElementValues(double value) => new(new[] { value });

    /// <summary>A value for each element.</summary>
    /// <param name="values">The values, row-major.</param>
    public static implicit operator ElementValues(double[]? values) => new(values);

    /// <summary>A value for each element.</summary>
    /// <param name="values">The values, row-major.</param>
    public static implicit operator ElementValues(ReadOnlyMemory<double> values) => new(values);
}
