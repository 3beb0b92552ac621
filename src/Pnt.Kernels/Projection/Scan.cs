namespace Pnt.Kernels;

/// <summary>
/// A scan of a square image centred on the axis. A parallel beam has no source; a fan has it at <paramref name="SourceToAxis"/>
/// from the axis and <paramref name="SourceToDetector"/> from a flat detector.
/// </summary>
internal sealed record Scan(
    int Size,
    double PixelSize,
    double[] Degrees,
    int Detectors,
    double Pitch,
    double Centre,
    double SourceToAxis = 0,
    double SourceToDetector = 0)
{
    /// <summary>The rows of a cone's detector, or 0 for a scan of one slice.</summary>
    public int Rows { get; init; }

    /// <summary>The row that a cone's source faces.</summary>
    public double CentreRow { get; init; }

    /// <summary>The slices of a cone's volume. They are as thick as a pixel is wide.</summary>
    public int Slices { get; init; }

    /// <summary>The slice that is level with the source.</summary>
    public double CentreSlice { get; init; }

    /// <summary>In pixels. The image is 0 outside this disc, and a back-projection there may be anything.</summary>
    public double Radius { get; init; } = double.PositiveInfinity;

    public bool IsFan => SourceToAxis > 0;

    public bool IsCone => Rows > 0;

    public int Views => Degrees.Length;

    public double PitchAtAxis => IsFan ? Pitch * SourceToAxis / SourceToDetector : Pitch;

    /// <summary>The pixels of a row, or of a column, that lie in the disc. The end is left out.</summary>
    public (int Start, int End) Chord(int line)
    {
        double middle = (Size - 1) / 2.0, squared = Radius * Radius - (line - middle) * (line - middle);
        int start = squared < 0 ? Size : (int)Math.Max(0, Math.Ceiling(middle - Math.Sqrt(squared)));
        return start < Size - start ? (start, Size - start) : (Size / 2, Size / 2);
    }

    /// <summary>The rows of a cone on which some slices can cast their shadows.</summary>
    public Interval RowsReachedBy(Interval slices)
    {
        double reach = Math.Min(Radius, Size / Math.Sqrt(2)), source = SourceToAxis / PixelSize, detector = SourceToDetector / Pitch;
        double near = detector / (source - reach), far = detector / (source + reach);
        double top = slices.Start - CentreSlice - 0.5, bottom = top + slices.Count;
        double first = CentreRow + 0.5 + Math.Min(top * near, top * far), last = CentreRow + 0.5 + Math.Max(bottom * near, bottom * far);
        return slices.IsEmpty ? default : Interval.Between((int)Math.Clamp(first, 0, Rows), (int)Math.Clamp(Math.Ceiling(last), 0, Rows));
    }

    /// <summary>The longest chord of some lines.</summary>
    public (int Start, int End) Chord(int first, int count) => Chord(Math.Clamp(Size / 2, first, first + count - 1));
}
