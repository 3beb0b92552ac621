namespace Pnt.Solver;

/// <summary>All of a model that goes beyond a Gaussian prior and Gaussian noise.</summary>
/// <param name="Kind">The family of the prior.</param>
/// <param name="Law">The noise's law, with all its numbers.</param>
/// <param name="Bounds">The least and the greatest value of the solution, which may be infinite.</param>
/// <param name="IsRobust">Whether data that do not fit are set aside.</param>
internal sealed record Recipe(PriorKind Kind, NoiseLaw Law, (double Low, double High) Bounds, bool IsRobust)
{
    public static (double Low, double High) Unbounded => (double.NegativeInfinity, double.PositiveInfinity);

    public static Recipe Plain { get; } = new(PriorKind.Gaussian, NoiseLaw.Gaussian, Unbounded, IsRobust: false);

    /// <summary>The step between the data's levels, or 0 if they show none.</summary>
    public double Step { get; init; }

    /// <summary>About the noise over the size of the signal. It says how exact a product must be.</summary>
    public double NoiseShare { get; init; }

    /// <summary>Whether one Gaussian solve gives the answer, once any outliers are known.</summary>
    public bool IsGaussian => Kind == PriorKind.Gaussian && !Law.IsPoisson && !IsBounded;

    public bool IsBounded => double.IsFinite(Bounds.Low) || double.IsFinite(Bounds.High);
}
