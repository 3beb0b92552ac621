namespace Pnt.Solver;

/// <summary>The arrays that a user gives beside the data, in whatever shape they came.</summary>
internal sealed record KnownArrays
{
    public ShapedArray? NoiseStd { get; init; }

    public ShapedArray? NoiseCovariance { get; init; }

    public ShapedArray? Mask { get; init; }

    /// <summary>The opposite of a mask.</summary>
    public ShapedArray? BadPixels { get; init; }

    public ShapedArray? Background { get; init; }

    /// <summary>A full prior covariance, and what the result should call it.</summary>
    public (ShapedArray Values, string Name)? PriorMatrix { get; init; }

    public ShapedArray? PriorMean { get; init; }

    public ShapedArray? Truth { get; init; }
}
