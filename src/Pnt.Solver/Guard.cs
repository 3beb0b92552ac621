using System.Runtime.CompilerServices;

namespace Pnt.Solver;

/// <summary>Checks of the arguments that users pass.</summary>
internal static class Guard
{
    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) && value > 0
            ? value
            : throw new ArgumentOutOfRangeException(name, $"Expected a positive number, but got {value}.");

    public static int Size(long value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is >= 1 and <= LinearOperator.MaxSize
            ? (int)value
            : throw new ArgumentOutOfRangeException(name, $"Expected a size from 1 to {LinearOperator.MaxSize}, but got {value}.");

    public static Extent Shape(ReadOnlySpan<int> shape, [CallerArgumentExpression(nameof(shape))] string name = "")
    {
        if (shape.Length is < 1 or > 3)
        {
            throw new ArgumentException($"Expected one, two or three axes, but got {shape.Length}.", name);
        }

        long volume = 1;
        foreach (int length in shape)
        {
            volume = Size(volume * Size(length, name), name);
        }

        return Extent.From(shape);
    }

    public static void AllFinite(ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        int index = Finite.IndexOfOther(values);
        if (index >= 0)
        {
            throw new ArgumentException($"Value {index} is {values[index]}. Every value must be finite.", name);
        }
    }
}
