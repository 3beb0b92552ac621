namespace Pnt.Solver.Tests;

/// <summary>One of each kind of operator and prior, all with the same unknowns.</summary>
internal static class Catalog
{
    public static readonly string[] Operators =
        ["dense", "sparse", "unknown", "reflect", "zero", "periodic", "replicate", "separable", "parallel", "fan", "spherical", "user"];

    public static readonly string[] Priors = ["identity", "dense", "stencil", "circulant", "recursive", "volume", "nugget", "user"];

    public static LinearOperator Operator(string kind, int side, WorkerTeam? team = null)
    {
        int n = side * side;
        double[] degrees = [.. Enumerable.Range(0, side).Select(i => 360.0 * i / side + 1)];
        var scan = new ScanGeometry { Degrees = degrees, Detectors = side + 3, Size = side, Center = side / 2.0 + 0.3 };
        double[] psf = [.. Numbers.Uniform(20, 3).Select(Math.Abs)];
        return kind switch
        {
            "dense" => LinearOperator.Dense(150, n, Numbers.Uniform(150 * n, 1), team),
            "sparse" => LinearOperator.Sparse(
                n, [.. Enumerable.Range(0, n + 1).Select(i => 60 * i)], [.. Enumerable.Range(0, 60 * n).Select(i => (i / 60 + i % 60) % n)],
                [.. Numbers.Uniform(60 * n, 2).Select(Math.Abs)], team),
            "unknown" => new BlurOperator([side - 3, side - 4], psf, [4, 5], team: team),
            "separable" => new BlurOperator([side, side], Psfs.Gaussian(2).Values.Span, [17, 17], Boundary.Reflect, team: team),
            "parallel" => LinearOperator.Tomography(scan, team),
            "fan" => LinearOperator.Tomography(scan with { SourceToAxis = 2 * side, SourceToDetector = 3 * side }, team),
            "spherical" => LinearOperator.SphericalMeans(side, degrees, side, 1, team),
            "user" => new WrappedOperator(Operator("zero", side, team)),
            _ => new BlurOperator([side, side], psf, [4, 5], Enum.Parse<Boundary>(kind, ignoreCase: true), [1, 4], team),
        };
    }

    public static Covariance Prior(string kind, int side, WorkerTeam? team = null)
    {
        int n = side * side;
        return kind switch
        {
            "identity" => Covariance.Identity(n, team),
            "dense" => Covariance.Dense(
                n,
                Enumerable.Range(0, n * n).Select(i => Math.Exp(-0.1 * Math.Abs(i / n - i % n))).ToArray(),
                team),
            "stencil" => Covariance.OnGrid(CovarianceKernel.Gaussian(0.8), [side, side], team: team),
            "circulant" => Covariance.OnGrid(CovarianceKernel.Matern(6, 1.2), [side, side], team: team),
            "recursive" => Covariance.OnGrid(CovarianceKernel.Exponential(40), [n], team: team),
            "volume" => Covariance.OnGrid(CovarianceKernel.Gaussian(1), [2, side / 2, side], [2, 1, 1], team),
            "nugget" => Covariance.OnGrid(CovarianceKernel.Exponential(5, 1.5, 0.01), [side, side], team: team),
            _ => new RandomWalkCovariance(n),
        };
    }

    public static TheoryData<string, string> EachKind()
    {
        TheoryData<string, string> pairs = [];
        for (int i = 0; i < Operators.Length; i++)
        {
            pairs.Add(Operators[i], Priors[i % Priors.Length]);
        }

        return pairs;
    }
}
