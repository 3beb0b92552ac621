namespace Pnt.Gallery;

/// <summary>A generated image or point spread function.</summary>
public sealed class Picture
{
    internal Picture(int rows, int columns, double[] values) => (Rows, Columns, Values) = (rows, columns, values);

    /// <summary>The height.</summary>
    public int Rows { get; }

    /// <summary>The width.</summary>
    public int Columns { get; }

    /// <summary>The pixels, row by row from the top.</summary>
    public ReadOnlyMemory<double> Values { get; }

    internal static Picture Of(int rows, int columns, Func<int, int, double> pixel)
    {
        const int MaxSide = 1 << 14;
        if (rows is < 1 or > MaxSide || columns is < 1 or > MaxSide)
        {
            throw new ArgumentOutOfRangeException(nameof(rows), $"A generated picture has sides from 1 to {MaxSide} pixels.");
        }

        double[] values = new double[rows * columns];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = pixel(i / columns, i % columns);
        }

        return new(rows, columns, values);
    }

    internal Picture DividedBy(Func<double[], double> measure)
    {
        double[] values = Values.ToArray();
        double divisor = measure(values);
        return new(Rows, Columns, Array.ConvertAll(values, value => value / divisor));
    }
}
