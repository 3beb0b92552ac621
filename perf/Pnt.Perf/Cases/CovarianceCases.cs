namespace Pnt.Perf;

/// <summary>
/// One case for each Toeplitz plan. The work is reading the input and writing the output, the least that any plan must do.
/// </summary>
internal static class CovarianceCases
{
    public static Case[] All =>
    [
        Product("prior-gaussian-128", CovarianceKernel.Gaussian(Math.Sqrt(0.5)), 128, 128),
        Product("prior-gaussian-1024", CovarianceKernel.Gaussian(1), 1024, 1024),
        Product("prior-gaussian-64x64x64", CovarianceKernel.Gaussian(1), 64, 64, 64),
        Product("prior-matern-128", CovarianceKernel.Matern(100, 1.5), 128, 128),
        Product("prior-matern-512", CovarianceKernel.Matern(4, 1.5), 512, 512),
        Product("prior-exponential-1024", CovarianceKernel.Exponential(50), 1024, 1024),
        Product("prior-exponential-line", CovarianceKernel.Exponential(100), 100_000),
    ];

    private static Case Product(string name, CovarianceKernel kernel, params int[] shape) => new(name, MachineLimits.Bandwidth, () =>
    {
        Covariance prior = Covariance.OnGrid(kernel, shape);
        AlignedBuffer<double> x = Case.RandomVector(prior.Size), y = Case.RandomVector(prior.Size);
        return new(() => prior.Apply(x.Span, y.Span), x.Bytes + y.Bytes, prior, x, y);
    });
}
