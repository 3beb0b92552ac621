namespace Pnt.Solver;

/// <summary>A scan as a user describes it. Whatever is null has a default, or is worked out from the data.</summary>
internal sealed record ScanSettings
{
    public required ScanAngles Angles { get; init; }

    public Beam Beam { get; init; }

    public int? Size { get; init; }

    public double? PixelSize { get; init; }

    public double? DetectorPitch { get; init; }

    public double? Center { get; init; }

    public bool FindsCenter { get; init; }

    public double? CenterRow { get; init; }

    /// <summary>Whether the axis runs along each view's rows, so that the view is to be transposed.</summary>
    public bool IsHorizontal { get; init; }

    public double? SourceToAxis { get; init; }

    public double? SourceToDetector { get; init; }

    public StackOrder? Order { get; init; }

    /// <summary>The slices to solve, leaving out the end, which by default is the stack's.</summary>
    public (int Start, int? End)? Slices { get; init; }

    /// <summary>Whether a single sinogram is [detector, angle].</summary>
    public bool IsTransposed { get; init; }

    /// <summary>Counts with no object. The data are then counts too.</summary>
    public ShapedArray? Flat { get; init; }

    /// <summary>Whether the data are counts, and each view's own air is its flat.</summary>
    public bool FindsFlat { get; init; }

    /// <summary>Counts with no beam.</summary>
    public ShapedArray? Dark { get; init; }
}
