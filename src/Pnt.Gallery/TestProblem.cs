using Pnt.Kernels;
using Pnt.Solver;

namespace Pnt.Gallery;

/// <summary>One of the five problems in section 5 of Li's paper, with its truth, its noisy data and the paper's prior.</summary>
public sealed class TestProblem : IDisposable
{
    /// <summary>The paper's τ. It is safe here because the noise is scaled to exactly its expected norm.</summary>
    public const double Tau = 1.001;

    private const int MinSize = 8;
    private const int MaxLineSize = 20_000;
    private const int ImageSize = 128;

    private readonly int[] _grid;
    private readonly int[] _dataShape;

    private TestProblem(LinearOperator model, ReadOnlyMemory<double> truth, int[] grid, int[] dataShape, Noise noise)
    {
        (Model, Truth, _grid, _dataShape) = (model, truth, grid, dataShape);
        double[] data = new double[model.Rows];
        if (model.Nonlinear is { } nonlinear)
        {
            nonlinear.Model.Evaluate(truth.Span, data);
        }
        else
        {
            model.Apply(truth.Span, data);
        }

        NoiseStandardDeviations = noise.AddTo(data);
        Data = data;
    }

    /// <summary>heat, shaw, blurshake, blurspeckle and spherical.</summary>
    public static IReadOnlyList<string> Names { get; } = ["heat", "shaw", "blurshake", "blurspeckle", "spherical"];

    /// <summary>The forward model, which the problem owns.</summary>
    public LinearOperator Model { get; }

    /// <summary>The true solution.</summary>
    public ReadOnlyMemory<double> Truth { get; }

    /// <summary>The noisy data.</summary>
    public ReadOnlyMemory<double> Data { get; }

    /// <summary>The standard deviation of each datum's noise.</summary>
    public ReadOnlyMemory<double> NoiseStandardDeviations { get; }

    /// <summary>The shape of the solution.</summary>
    public ReadOnlySpan<int> Grid => _grid;

    /// <summary>The shape of the data.</summary>
    public ReadOnlySpan<int> DataShape => _dataShape;

    /// <summary>The prior's kernel. For blur it is the one that the paper's experiments ran with, a Gaussian with l = 1/√2.</summary>
    public CovarianceKernel PriorKernel { get; private init; } = CovarianceKernel.Gaussian(Math.Sqrt(0.5));

    /// <summary>The distance between grid points, in the unit of the prior's length.</summary>
    public double Spacing { get; private init; } = 1;

    /// <summary>Generates a problem. By default it has the paper's size and noise level.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="size">The number of unknowns on a line, or an image's side.</param>
    /// <param name="noiseLevel">‖ε‖ / ‖A x‖.</param>
    /// <param name="seed">Picks the noise.</param>
    /// <param name="team">The threads for the model; by default the shared team.</param>
    public static TestProblem Create(string name, int? size = null, double? noiseLevel = null, int seed = 0, WorkerTeam? team = null)
    {
        int n;
        switch (name)
        {
            case "heat":
                n = Checked(size ?? 2000, MaxLineSize);
                var heat = IntegralEquations.Heat(n);
                return new(
                    LinearOperator.Dense(n, n, heat.Matrix, team),
                    heat.Solution,
                    [n],
                    [n],
                    new(noiseLevel ?? 5e-2, seed, IsWhite: true))
                {
                    PriorKernel = CovarianceKernel.Gaussian(0.1, nugget: 1e-10),
                    Spacing = 1.0 / n,
                };
            case "shaw":
                n = Checked(size ?? 3000, MaxLineSize);
                var shaw = IntegralEquations.Shaw(n);
                return new(LinearOperator.Dense(n, n, shaw.Matrix, team), shaw.Solution, [n], [n], new(noiseLevel ?? 1e-2, seed))
                {
                    PriorKernel = CovarianceKernel.Exponential(0.1),
                    Spacing = Math.PI / n,
                };
            case "blurshake":
                return Blurred(
                    Phantoms.SheppLogan(Checked(size ?? ImageSize, 4096)),
                    Psfs.Shake(7, seed: 3),
                    new(noiseLevel ?? 1e-3, seed),
                    team);
            case "blurspeckle":
                n = Checked(size ?? ImageSize, 512);
                return Blurred(Phantoms.Satellite(n), Psfs.Speckle(n, seed: 1), new(noiseLevel ?? 5e-3, seed), team);
            case "spherical":
                n = Checked(size ?? ImageSize, 512);
                int radii = (int)Math.Round(Math.Sqrt(2) * n);
                double[] degrees = [.. Enumerable.Range(1, n).Select(i => 360.0 * i / n)];
                LinearOperator means = LinearOperator.SphericalMeans(n, degrees, radii, Math.Sqrt(2) / n, team);
                return new(means, Phantoms.Smooth(n).Values, [n, n], [n, radii], new(noiseLevel ?? 1e-2, seed))
                {
                    PriorKernel = CovarianceKernel.Matern(100, 1.5),
                };
            default:
                throw new ArgumentException($"There is no problem named '{name}'. Use one of {string.Join(", ", Names)}.", nameof(name));
        }
    }

    /// <summary>Frees the model.</summary>
    public void Dispose() => Model.Dispose();

    /// <summary>The one that is not linear, nor the paper's: an aquifer's log-permeability, from pressures at its wells.</summary>
    internal static TestProblem Darcy(int? size, double? noiseLevel, int seed, WorkerTeam? team)
    {
        const int MaxSide = 256;
        int side = Checked(size ?? ImageSize, MaxSide);
        Linearization model = new(new DarcyFlow(side, team)) { OwnsModel = true };
        return new(model, DarcyFlow.Aquifer(side), [side, side], [model.Rows], new(noiseLevel ?? 2e-3, seed, IsWhite: true))
        {
            PriorKernel = CovarianceKernel.Matern(0.2, 2.5),
            Spacing = 1.0 / side,
        };
    }

    private static TestProblem Blurred(Picture image, Picture psf, Noise noise, WorkerTeam? team)
    {
        int[] shape = [image.Rows, image.Columns];
        return new(
            new BlurOperator(shape, psf.Values.Span, [psf.Rows, psf.Columns], Boundary.Reflect, team: team),
            image.Values,
            shape,
            shape,
            noise);
    }

    private static int Checked(int size, int largest) => size >= MinSize && size <= largest
        ? size
        : throw new ArgumentOutOfRangeException(nameof(size), $"This problem comes in sizes from {MinSize} to {largest}, not {size}.");
}
