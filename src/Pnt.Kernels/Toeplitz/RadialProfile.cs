namespace Pnt.Kernels;

/// <summary>
/// A correlation that falls from 1 with the distance, in units of its length scale, and what a product can exploit in it.
/// </summary>
internal sealed class RadialProfile
{
    // Lags whose correlation is below this are lost in the rounding of a product.
    private const double Negligible = 1e-16;

    private readonly Func<double, double> _valueAt;

    private RadialProfile(Func<double, double> valueAt) => _valueAt = valueAt;

    /// <summary>Whether it is a product of the same profile along each axis.</summary>
    public bool IsSeparable { get; private init; }

    /// <summary>If not empty, the profile is this polynomial in z, lowest power first, times exp(−z), with z = Rate × distance.</summary>
    public double[] Polynomial { get; private init; } = [];

    public double Rate { get; private init; }

    /// <summary>
    /// The Matérn profile, or with no ν the Gaussian, that has this one's spectrum at a length of <c>Stretch</c>; for most powers of the
    /// exponential, only roughly.
    /// </summary>
    public (double? Nu, double Stretch, bool IsExact) Spectrum { get; private init; }

    /// <summary>exp(−r² / 2).</summary>
    public static RadialProfile Gaussian() => new(r => Math.Exp(-r * r / 2)) { IsSeparable = true, Spectrum = (null, 1, true) };

    /// <summary>exp(−r^power), for 0 &lt; power ≤ 2.</summary>
    public static RadialProfile Exponential(double power) =>
        power == 1 ? Matern(0.5) : new(r => Math.Exp(-Math.Pow(r, power)))
        {
            IsSeparable = power == 2,
            Spectrum = power == 2 ? (null, Math.Sqrt(0.5), true) : (power / 2, 1, false),
        };

    public static RadialProfile Matern(double nu)
    {
        double rate = Math.Sqrt(2 * nu);
        double[] polynomial = nu switch
        {
            0.5 => [1],
            1.5 => [1, 1],
            2.5 => [1, 1, 1.0 / 3],
            3.5 => [1, 1, 2.0 / 5, 1.0 / 15],
            _ => [],
        };
        Func<double, double> valueAt = polynomial.Length == 0 ? r => Bessel.Matern(nu, rate * r) : r => Damped(polynomial, rate * r);
        return new(valueAt) { Polynomial = polynomial, Rate = rate, Spectrum = (nu, 1, true) };
    }

    public double At(double distance)
    {
        // Farther than this every profile is zero, and the formulas would overflow.
        const double Far = 1e100;
        return distance > Far ? 0 : _valueAt(distance);
    }

    /// <summary>The largest lag that matters along an axis whose points are <paramref name="step"/> length scales apart.</summary>
    public int Reach(double step, int count)
    {
        int low = 0;
        int high = count;
        while (high - low > 1)
        {
            int middle = low + (high - low) / 2;
            (low, high) = At(middle * step) > Negligible ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static double Damped(double[] polynomial, double z)
    {
        double sum = 0;
        for (int power = polynomial.Length - 1; power >= 0; power--)
        {
            sum = sum * z + polynomial[power];
        }

        return sum * Math.Exp(-z);
    }
}
