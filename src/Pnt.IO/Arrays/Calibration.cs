namespace Pnt.IO;

/// <summary>The size of a pixel, and the step between planes, as far as a file gives them.</summary>
/// <param name="X">Along the rows.</param>
/// <param name="Y">Down the columns.</param>
/// <param name="Z">Between planes.</param>
/// <param name="Unit">As the file spells it.</param>
internal sealed record Calibration(double? X, double? Y, double? Z, string? Unit)
{
    public const string Micron = "\u00B5m", Angstrom = "\u00C5", Inch = "inch";

    public static Calibration None { get; } = new(null, null, null, null);

    /// <summary>The same in microns. None for dots per inch, which say how to print a picture and not what it shows.</summary>
    public Calibration InMicrons => Unit != Inch && MicronsIn(Unit) is { } size ? new(X * size, Y * size, Z * size, Micron) : None;

    /// <summary>Null if it is no unit of length.</summary>
    public static double? MicronsIn(string? unit) => unit?.Trim().ToLowerInvariant() switch
    {
        "pm" => 1e-6,
        "\u00E5" or "\u212B" or "a" or "angstrom" => 1e-4,
        "nm" or "nanometer" => 1e-3,
        Micron or "\u03BCm" or "um" or "micron" or "microns" or "micrometer" => 1,
        "mm" => 1e3,
        "cm" => 1e4,
        Inch => 25_400,
        "m" or "meter" => 1e6,
        _ => null,
    };

    /// <summary>An interval in seconds, which are the default unit. Null if the unit is none of time.</summary>
    public static double? Seconds(double? interval, string? unit) => Size(interval * (unit switch
    {
        "ns" => 1e-9,
        "us" or "\u00B5s" => 1e-6,
        "ms" or "msec" => 1e-3,
        null or "s" or "sec" => 1,
        "min" => 60,
        "h" or "hr" or "hour" => 3600,
        _ => double.NaN,
    }));

    /// <summary>Null unless it is a size that something can have.</summary>
    public static double? Size(double? value) => value is > 1e-30 and < 1e30 ? value : null;
}
