using System.Globalization;

namespace Pnt.Solver;

/// <summary>The correlation between two points as a function of their distance r. It is 1 at r = 0, before any nugget.</summary>
/// <remarks>A kernel is immutable, and may be shared between threads.</remarks>
public sealed class CovarianceKernel
{
    private const int WidestGap = 10_000;

    private readonly string _family;
    private readonly double? _nu;

    private CovarianceKernel(string family, RadialProfile profile, double length, double? nu, double nugget)
    {
        _family = family;
        _nu = nu;
        Profile = profile;
        Length = Guard.Positive(length);
        Nugget = nugget == 0 ? 0 : Guard.Positive(nugget);
    }

    /// <summary>The length scale l.</summary>
    public double Length { get; }

    /// <summary>The variance added at distance 0 alone.</summary>
    public double Nugget { get; }

    /// <summary>If not 0, the least gap in grid points across which the kernel wraps round. See <see cref="Wrapped"/>.</summary>
    public int Wrap { get; private init; }

    internal RadialProfile Profile { get; }

    /// <summary>Whether its draws have no derivative, as the exponential's have none.</summary>
    internal bool IsRough => _family != "gaussian" && (_nu ?? 1) <= 1;

    /// <summary>ν, if it is a Matérn kernel.</summary>
    internal double? MaternSmoothness => _family == "matern" ? _nu : null;

    /// <summary>exp(−r² / 2l²), for very smooth solutions.</summary>
    /// <param name="length">The length scale l.</param>
    /// <param name="nugget">The variance added at distance 0.</param>
    public static CovarianceKernel Gaussian(double length, double nugget = 0) =>
        new("gaussian", RadialProfile.Gaussian(), length, null, nugget);

    /// <summary>exp(−(r / l)^ν), for rough solutions such as photographs.</summary>
    /// <param name="length">The length scale l.</param>
    /// <param name="nu">The power ν, above 0 and at most 2.</param>
    /// <param name="nugget">The variance added at distance 0.</param>
    public static CovarianceKernel Exponential(double length, double nu = 1, double nugget = 0) =>
        Guard.Positive(nu) <= 2
            ? new("exponential", RadialProfile.Exponential(nu), length, nu == 1 ? null : nu, nugget)
            : throw new ArgumentOutOfRangeException(nameof(nu), $"A power of {nu} gives no covariance. Use one above 0 and at most 2.");

    /// <summary>2^(1 − ν) z^ν K_ν(z) / Γ(ν) with z = √(2ν) r / l. It is the exponential at ν = ½, and tends to the Gaussian.</summary>
    /// <param name="length">The length scale l.</param>
    /// <param name="nu">The smoothness ν, above 0.</param>
    /// <param name="nugget">The variance added at distance 0.</param>
    public static CovarianceKernel Matern(double length, double nu, double nugget = 0) =>
        new("matern", RadialProfile.Matern(Guard.Positive(nu)), length, nu, nugget);

    /// <summary>
    /// The same kernel on a torus, so that a grid's opposite edges are a short gap apart. Away from the edges that changes nothing that
    /// data can show, and a product no longer costs more for a longer kernel. It is defined by its spectrum, to about 1%.
    /// </summary>
    /// <param name="gap">The least gap in grid points, from 1 to 10,000. The period is rounded up to one that transforms quickly.</param>
    public CovarianceKernel Wrapped(int gap)
    {
        if (gap is < 1 or > WidestGap || !Profile.Spectrum.IsExact)
        {
            throw new ArgumentException(
                $"Wrap takes a gap from 1 to {WidestGap}, and of the exponentials only the powers 1 and 2.", nameof(gap));
        }

        return new(_family, Profile, Length, _nu, Nugget) { Wrap = gap };
    }

    /// <summary>The covariance of two points.</summary>
    /// <param name="distance">Their distance.</param>
    public double At(double distance) => distance == 0 ? 1 + Nugget : Profile.At(Math.Abs(distance) / Length);

    /// <summary>The kernel as the command's <c>--prior</c> takes it, such as <c>matern:l=4,nu=1.5</c>.</summary>
    public override string ToString() =>
        $"{_family}:l={Text(Length)}{(_nu is { } nu ? $",nu={Text(nu)}" : "")}{(Nugget > 0 ? $",nugget={Text(Nugget)}" : "")}" +
        (Wrap > 0 ? $",wrap={Wrap}" : "");

    internal CovarianceKernel WithLength(double length) => new(_family, Profile, length, _nu, Nugget) { Wrap = Wrap };

    private static string Text(double value) => value.ToString(CultureInfo.InvariantCulture).ToLowerInvariant();
}
