namespace Pnt.Solver.Tests;

/// <summary>A problem set up for a test.</summary>
internal sealed record Bench(LinearOperator Model, Covariance Prior, NoiseModel Noise, double[] Data, double[] Truth)
{
    public static readonly SolverOptions Tight = new() { Tau = TestProblem.Tau, Tolerance = 1e-9 };

    public static Bench Of(string name, int size, double noiseFactor = 1, WorkerTeam? team = null, double? noiseLevel = null)
    {
        TestProblem problem = TestProblem.Create(name, size, noiseLevel, team: team);
        return new(
            problem.Model,
            Covariance.OnGrid(problem.PriorKernel, problem.Grid, [problem.Spacing], team),
            NoiseModel.Diagonal(problem.NoiseStandardDeviations.ToArray().Times(noiseFactor)),
            problem.Data.ToArray(),
            problem.Truth.ToArray());
    }

    /// <summary>A smooth truth through any model, with 1% of white noise.</summary>
    public static Bench Of(LinearOperator model, Covariance prior)
    {
        double[] truth = prior.Times(Numbers.Normal(model.Columns, 1));
        double[] clean = model.Times(truth);
        double sigma = 0.01 * Numbers.Norm(clean) / Math.Sqrt(clean.Length);
        return new(
            model,
            prior,
            NoiseModel.White(model.Rows, sigma),
            Noisy(clean, sigma, 2),
            truth);
    }

    /// <summary>A rough scene behind a Gaussian blur, with white noise that is given rightly.</summary>
    public static Bench Blurred(int side, double width, double sigma, double length = 6, int seed = 1)
    {
        BlurOperator blur = Blur(side, Psfs.Gaussian(width), Boundary.Reflect);
        double[] truth = Scene(side, length, seed);
        Covariance prior = Covariance.OnGrid(CovarianceKernel.Exponential(length), [side, side]);
        return new(blur, prior, NoiseModel.White(blur.Rows, sigma), Noisy(blur.Times(truth), sigma, seed + 1000), truth);
    }

    public static BlurOperator Blur(int side, Picture psf, Boundary boundary) =>
        new([side, side], psf.Values.Span, [psf.Rows, psf.Columns], boundary);

    /// <summary>A draw of unit variance with the correlation exp(−r/l), as a sum of random waves (Matheron's spectral method).</summary>
    public static double[] Scene(int side, double length, int seed)
    {
        const int Waves = 1500;
        double[] scene = new double[side * side], normal = Numbers.Normal(3 * Waves, seed), phases = Numbers.Uniform(Waves, seed + 1);
        for (int wave = 0; wave < Waves; wave++)
        {
            double scale = 1 / (length * Math.Abs(normal[3 * wave]));
            var across = Enumerable.Range(0, side).Select(x => Math.SinCos(scale * normal[3 * wave + 1] * x)).ToArray();
            for (int y = 0; y < side; y++)
            {
                var (sin, cos) = Math.SinCos(scale * normal[3 * wave + 2] * y + Math.PI * phases[wave]);
                for (int x = 0; x < side; x++)
                {
                    scene[y * side + x] += cos * across[x].Cos - sin * across[x].Sin;
                }
            }
        }

        return scene.Times(Math.Sqrt(2.0 / Waves));
    }

    public static double[] Noisy(double[] clean, double sigma, int seed) =>
        [.. clean.Zip(Numbers.Normal(clean.Length, seed), (b, e) => b + sigma * e)];

    public InverseSolver Solver(SolverOptions? options = null) => new(Model, Prior, Noise, options);

    public (double[] X, SolveResult Result) Solve(SolverOptions? options = null) =>
        InverseSolver.SolveOnce(Model, Prior, Noise, Data, options);

    public double[] Converge(SolverOptions? options = null)
    {
        var (x, result) = Solve(options);
        Assert.Equal(SolveStatus.Converged, result.Status);
        return x;
    }
}
