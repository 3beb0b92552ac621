using System.Globalization;

namespace Pnt.IO;

/// <summary>Writes a matrix, or a vector as one column, with every digit that it takes to read each value back.</summary>
internal static class CsvWriter
{
    public static string? Objection(int[] shape) =>
        shape.Length <= 2 ? null : $"text holds a table, and this array's shape is {Shapes.Describe(shape)}. Write it as .npy instead.";

    public static string? Write(Stream stream, DenseArray array)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        int width = array.Shape is [_, int columns] ? columns : 1;
        ReadOnlySpan<double> values = array.Values.Span;

        // A first row of 0, 1, 2 must not pass for pandas' header.
        bool isCount = values.Length > width && values[..width].ToArray().Index().All(cell => cell.Item == cell.Index);
        for (int i = 0; i < values.Length; i++)
        {
            writer.Write(
                double.IsInfinity(values[i]) ? (values[i] > 0 ? "Inf" : "-Inf") : values[i].ToString(CultureInfo.InvariantCulture));
            writer.Write(i == 0 && isCount ? ".0" : "");
            writer.Write((i + 1) % width == 0 ? '\n' : ',');
        }

        return null;
    }
}
