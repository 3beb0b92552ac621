using System.Globalization;

namespace Pnt.IO;

internal static class NumberText
{
    /// <summary>Parses a number with a decimal point, as C, Fortran, Python, MATLAB and R print them.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        const int Longest = 64;
        if (text.Length > Longest)
        {
            return false;
        }

        string plain = text.ToString().ToLowerInvariant().Replace('\u2212', '-');
        plain = plain.EndsWith("inf", StringComparison.Ordinal) ? plain + "inity" : plain.Replace('d', 'e');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}
