namespace Pnt.IO;

/// <summary>An array with every value stored, in row-major order.</summary>
public sealed class DenseArray : DataArray
{
    /// <summary>Wraps values without copying them.</summary>
    /// <param name="shape">The length of each axis.</param>
    /// <param name="values">The values, with the last axis varying fastest.</param>
    public DenseArray(ReadOnlySpan<int> shape, ReadOnlyMemory<double> values)
        : base(shape)
    {
        if (shape.ContainsAnyInRange(int.MinValue, -1) || Shapes.Count(shape) != values.Length)
        {
            throw new ArgumentException($"{values.Length} values do not fill the shape {Shapes.Describe(shape)}.", nameof(values));
        }

        Values = values;
    }

    /// <summary>The values in the file's own units: an 8-bit image runs from 0 to 255.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>8 or 16 if the values stand for unsigned integers of that depth, as in most images; otherwise 0.</summary>
    public int IntegerDepth { get; init; }

    /// <summary>Whether the last axis holds red, green and blue.</summary>
    public bool IsColor { get; init; }

    internal Metadata Metadata { get; set; } = Metadata.None;

    /// <summary>
    /// Lets go of the file, if <see cref="ReadOptions.MapsLargeFiles"/> mapped one for this array. Its values must not be used afterwards,
    /// through any span or operator that was made of them.
    /// </summary>
    public void Unmap() => MappedValues.Release(Values);

    /// <inheritdoc/>
    public override DenseArray ToDense() => this;

    /// <summary>A copy with the axes in reverse order, whose values are this array's in column-major order.</summary>
    public DenseArray Transpose()
    {
        int[] reversed = Shape.ToArray();
        Array.Reverse(reversed);
        return new(reversed, Shapes.ReverseAxes(Values, Shape)) { IntegerDepth = IntegerDepth };
    }
}
