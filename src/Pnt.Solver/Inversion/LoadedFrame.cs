namespace Pnt.Solver;

/// <summary>How a frame of a scan lies in a reconstruction. Its sizes are in its own unit, unless they say otherwise.</summary>
internal readonly record struct LoadedFrame
{
    /// <summary>The precision of a datum that is set aside. It acts as 0 does, and tells it from one that is missing.</summary>
    public const float SetAside = -0f;

    /// <summary>In the unit of the user's data.</summary>
    public double Unit { get; init; }

    /// <summary>
    /// That of the total variation, for a misfit in this unit and a pixel as the unit of length. The data were divided by it.
    /// </summary>
    public double Weight { get; init; }

    /// <summary>The deviation of a datum whose precision is 1.</summary>
    public double Noise { get; init; }

    /// <summary>The error of the model, which is part of every datum's deviation.</summary>
    public double Floor { get; init; }

    /// <summary>The size of the largest line integrals.</summary>
    public double Top { get; init; }

    /// <summary>The root mean square of the deviations, in the unit of the user's data.</summary>
    public double NoiseStd { get; init; }

    /// <summary>What the data show of it, even if it was given.</summary>
    public double ShownNoiseStd { get; init; }

    public long ObservedCount { get; init; }

    public int SetAsideCount { get; init; }

    public ScanFlaws Flaws { get; init; }

    /// <summary>The factor from a reconstruction's misses to deviations, at a precision of 1.</summary>
    public double Whitening => Weight / Noise;

    /// <summary>The factor from a reconstruction's image to the user's.</summary>
    public double ImageScale(Scan scan) => Unit * Weight / scan.PixelSize;
}
