namespace Pnt.Solver;

internal static class PriorFactor
{
    /// <summary>The lower triangular L with N = L Lᵀ.</summary>
    public static DenseMatrix Of(Covariance prior, WorkerTeam team)
    {
        DenseMatrix factor = prior.ToMatrix();
        using var product = new MatrixProduct(prior.Size, team);
        if (!Cholesky.TryFactor(factor.View, product))
        {
            factor.Dispose();
            throw new ArgumentException(
                "This method factors the prior covariance, which is not positive definite in double precision. " +
                "Add a nugget such as 1e-10, or use the default method, pnt-adaptive.");
        }

        for (int row = 0; row < factor.Rows; row++)
        {
            factor[row][(row + 1)..].Clear();
        }

        return factor;
    }
}
