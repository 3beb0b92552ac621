namespace Pnt.Solver;

internal static class SymmetricMatrix
{
    // Loose enough for a matrix that went through single precision or a text file.
    private const double Tolerance = 1e-6;

    /// <summary>Refuses a matrix that cannot be a covariance for a reason that needs no factorization.</summary>
    public static void Check(ReadOnlySpan<double> values, int size, string name)
    {
        Require.Length(values, (long)Guard.Size(size) * size, name);
        Guard.AllFinite(values, name);
        for (int row = 0; row < size; row++)
        {
            double variance = values[row * size + row];
            if (variance < 0)
            {
                throw new ArgumentException($"Diagonal entry {row} is {variance}, but a variance cannot be negative.", name);
            }

            for (int column = 0; column < row; column++)
            {
                var (below, above) = (values[row * size + column], values[column * size + row]);
                if (Math.Abs(below - above) > Tolerance * Math.Max(variance, values[column * size + column]))
                {
                    throw new ArgumentException(
                        $"Entry ({row}, {column}) is {below}, but ({column}, {row}) is {above}. A covariance must be symmetric.", name);
                }
            }
        }
    }
}
