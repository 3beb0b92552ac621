namespace Pnt.IO;

/// <summary>What a file says of an array besides its values. A writer keeps as much of it as its format has a place for.</summary>
internal sealed record Metadata
{
    public static Metadata None { get; } = new();

    /// <summary>A letter for each axis: T, Z, C, Y and X, and S for the red, green and blue of a picture.</summary>
    public string? Axes { get; init; }

    public Calibration Calibration { get; init; } = Calibration.None;

    /// <summary>The seconds between time points.</summary>
    public double? Interval { get; init; }

    public TiffDialect Dialect { get; init; }

    public string[] ChannelNames { get; init; } = [];

    /// <summary>The cards of a FITS header, without those that say how the values were stored.</summary>
    public string[] FitsCards { get; init; } = [];

    /// <summary>The command that made the array.</summary>
    public string? History { get; init; }
}
