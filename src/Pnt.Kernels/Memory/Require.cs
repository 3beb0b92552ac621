using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>The checks made once at a kernel's entry, so that its core can run unchecked.</summary>
internal static class Require
{
    public static void Length<T>(ReadOnlySpan<T> values, long expected, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        if (values.Length != expected)
        {
            ThrowLength(values.Length, expected, name);
        }
    }

    /// <summary>Checks the two sides of a product: their lengths, and that they are apart.</summary>
    public static void Product(ReadOnlySpan<double> input, long inputLength, ReadOnlySpan<double> output, long outputLength)
    {
        Length(input, inputLength);
        Length(output, outputLength);
        if (input.Overlaps(output))
        {
            throw new ArgumentException("The input and the output overlap. Give the output its own memory.", nameof(output));
        }
    }

    [DoesNotReturn]
    private static void ThrowLength(int actual, long expected, string name) =>
        throw new ArgumentException($"Expected {expected} values, but got {actual}.", name);
}
