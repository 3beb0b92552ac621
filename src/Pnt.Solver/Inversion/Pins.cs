namespace Pnt.Solver;

/// <summary>What all the tiles of a frame must share, for no seam to show.</summary>
/// <param name="NoiseStd">σ.</param>
/// <param name="Lambda">λ.</param>
/// <param name="Mean">The prior mean.</param>
internal readonly record struct Pins(double NoiseStd, double Lambda, double Mean);
