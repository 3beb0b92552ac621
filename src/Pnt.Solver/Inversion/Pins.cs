namespace Pnt.Solver;

/// <summary>What is settled of a frame before it is solved. All its tiles must share this, for no seam to show.</summary>
/// <param name="NoiseStd">σ.</param>
/// <param name="Lambda">λ.</param>
/// <param name="Mean">The prior mean.</param>
internal readonly record struct Pins(double NoiseStd, double Lambda, double Mean)
{
    /// <inheritdoc cref="Estimate.Allowance"/>
    public double Allowance { get; init; } = 1;

    /// <summary>Whether the frame has less noise than its estimate.</summary>
    public bool IsNoiseAtLimit { get; init; }

    /// <summary>Whether the data have nothing to go by. They then have the same solution for any settings.</summary>
    public bool IsFlat { get; init; }
}
