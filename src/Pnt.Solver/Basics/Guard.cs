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
        value is >= 1 and <= Limits.Size
            ? (int)value
            : throw new ArgumentOutOfRangeException(name, $"Expected a size from 1 to {Limits.Size}, but got {value}.");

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

    /// <summary>One distance for each axis, from none, one or all.</summary>
    public static double[] Spacings(ReadOnlySpan<double> spacing, int rank)
    {
        if (spacing.Length > 1 && spacing.Length != rank)
        {
            throw new ArgumentException($"Give one spacing, or one for each of the {rank} axes.", nameof(spacing));
        }

        double[] all = new double[rank];
        for (int axis = 0; axis < rank; axis++)
        {
            all[axis] = spacing.IsEmpty ? 1 : Positive(spacing[Math.Min(axis, spacing.Length - 1)], nameof(spacing));
        }

        return all;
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
