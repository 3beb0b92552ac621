namespace Pnt.Kernels;

/// <summary>The modified Bessel function K of any real order, and the Matérn correlation built on it.</summary>
internal static class Bessel
{
    // Past this exponent a term is lost in the sum.
    private const double LastExponent = 40;

    /// <summary>K_ν(z) exp(κ) (z / (ν + κ))^ν with κ = √(ν² + z²), which stays near √(π / 2κ) for all ν ≥ 0 and z &gt; 0.</summary>
    public static double ScaledK(double nu, double z)
    {
        // K_ν(z) = ½ ∫ exp(ν t − z cosh t) dt (DLMF 10.32.9), centred on the peak of the integrand. It is entire and
        // falls off doubly exponentially, so the trapezoid rule converges to rounding, with no case for any ν or z.
        double kappa = double.Hypot(nu, z);
        double right = (kappa + nu) / 2;
        double left = z * (z / (4 * right));
        double step = Math.Min(0.2, 0.5 / Math.Sqrt(kappa));
        return step / 2 * (1 + Flank(right, left, step) + Flank(left, right, step));
    }

    /// <summary>2^(1 − ν) z^ν K_ν(z) / Γ(ν), which is 1 at z = 0.</summary>
    public static double Matern(double nu, double z)
    {
        // Closer to zero than this, z² underflows.
        const double Tiny = 1e-150;
        if (z < Tiny)
        {
            return 1;
        }

        double excess = z * (z / (2 * (double.Hypot(nu, z) + nu)));
        return 2 * Math.Exp(nu * LogOnePlus(excess / nu) - 2 * excess) * ScaledK(nu, z) / Gamma.Scaled(nu);
    }

    private static double Flank(double ahead, double behind, double step)
    {
        double sum = 0;
        for (int i = 1; ; i++)
        {
            var (rising, falling) = ExpBeyondLinear(i * step);
            double exponent = ahead * rising + behind * falling;
            if (!(exponent < LastExponent))
            {
                return sum;
            }

            sum += Math.Exp(-exponent);
        }
    }

    /// <summary>eᵘ − 1 − u, at u and at −u, without cancellation.</summary>
    private static (double Rising, double Falling) ExpBeyondLinear(double u)
    {
        const int LastTerm = 14;
        if (u > 0.25)
        {
            double growth = Math.Exp(u);
            return (growth - 1 - u, 1 / growth - 1 + u);
        }

        double rising = 1, falling = 1;
        for (int k = LastTerm; k > 2; k--)
        {
            double ratio = u / k;
            rising = 1 + rising * ratio;
            falling = 1 - falling * ratio;
        }

        return (rising * u * u / 2, falling * u * u / 2);
    }

    /// <summary>ln(1 + x) to full precision for small x, which <see cref="double.LogP1"/> does not give.</summary>
    private static double LogOnePlus(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }
}
