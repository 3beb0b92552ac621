using System.Globalization;

namespace Pnt.Solver;

internal static class Decimals
{
    /// <summary>The number that a value's first digits stand for, so that what is printed is what was used. It does not allocate.</summary>
    public static double Rounded(double value, int digits)
    {
        ReadOnlySpan<char> format = ['G', (char)('0' + digits / 10), (char)('0' + digits % 10)];
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    public static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
