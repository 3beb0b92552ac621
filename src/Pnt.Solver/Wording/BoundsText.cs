using System.Globalization;

namespace Pnt.Solver;

/// <summary>Bounds as LO:HI, where either may be empty, or as none.</summary>
internal static class BoundsText
{
    public static (double Low, double High) Parse(string text)
    {
        static double? End(string part, double ifEmpty) => part == "" ? ifEmpty : Decimals.Parse(part);
        string[] parts = text.Equals("none", StringComparison.OrdinalIgnoreCase)
            ? ["", ""]
            : text.Split(':', StringSplitOptions.TrimEntries);
        return parts.Length == 2 && End(parts[0], double.NegativeInfinity) is { } low && End(parts[1], double.PositiveInfinity) is { } high
            ? (low, high)
            : throw new ArgumentException("Expected LO:HI, such as 0:255 or 0:, or none.");
    }

    public static string Of((double Low, double High) bounds)
    {
        static string End(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture).ToLowerInvariant() : "";
        return $"{End(bounds.Low)}:{End(bounds.High)}" is var text and not ":" ? text : "none";
    }
}
