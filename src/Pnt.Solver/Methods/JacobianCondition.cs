namespace Pnt.Solver;

/// <summary>The condition number of PNT's projected Jacobian, [I + λBᵀB, g; gᵀ, 0].</summary>
internal static class JacobianCondition
{
    public static double Of(Bidiagonal b, double lambda, double[] g)
    {
        double[] alpha = b.Alpha.ToArray(), beta = b.Beta.ToArray();
        double bound = 1 + 4 * lambda * b.Norm * b.Norm + 2 * SmallVector.Norm(g);

        // By interlacing, one eigenvalue is negative and all others are above 1.
        double negative = Bisect(size => CountBelow(-size) == 0);
        double leastPositive = Bisect(size => CountBelow(size) >= 2);
        double greatest = Bisect(size => CountBelow(size) > g.Length);
        return Math.Max(greatest, negative) / Math.Min(leastPositive, negative);

        double Bisect(Func<double, bool> isPast)
        {
            var (low, high) = (1e-30 * bound, bound);
            while (high > (1 + 1e-9) * low)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = isPast(middle) ? (low, middle) : (middle, high);
            }

            return high;
        }

        // Sylvester's law of inertia: the negative pivots of J − sI.
        int CountBelow(double shift)
        {
            int count = 0;
            double share = 1, border = 0, corner = -shift, multiplier = 0;
            for (int j = 0; j < g.Length; j++)
            {
                double upper = 1 - shift + lambda * alpha[j] * alpha[j] * share;
                double pivot = upper + lambda * beta[j + 1] * beta[j + 1];
                border = g[j] - multiplier * border;
                corner -= border * border / pivot;
                (share, multiplier) = (upper / pivot, lambda * alpha[j + 1] * beta[j + 1] / pivot);
                count += pivot < 0 ? 1 : 0;
            }

            return count + (corner < 0 ? 1 : 0);
        }
    }
}
