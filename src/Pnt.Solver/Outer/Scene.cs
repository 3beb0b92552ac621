namespace Pnt.Solver;

/// <summary>What the outer loops know of a problem besides its data.</summary>
/// <param name="Model">A.</param>
/// <param name="Grid">The grid of the unknowns.</param>
/// <param name="Spacing">The distance between its points, along each of three axes.</param>
/// <param name="Kernel">The Gaussian prior that was learned, if any was.</param>
/// <param name="ResolvedShare">The share of the grid's frequencies that the data determine.</param>
/// <param name="Team">The threads.</param>
internal sealed record Scene(
    LinearOperator Model, Extent Grid, double[] Spacing, CovarianceKernel? Kernel, double ResolvedShare, WorkerTeam Team)
{
    // In radians a point. Nearly every blur lets this frequency through, so the prior's spectrum is well known there.
    private const double ContrastFrequency = 0.5;

    /// <summary>
    /// The factors on the differences along each axis: 1 where the points are closest, and less where they are farther apart.
    /// </summary>
    public double[] Factors { get; } = FactorsOf(Grid, Spacing);

    /// <summary>The size of the scene's detail for λ = 1: the prior's amplitude at a middle frequency, times that frequency.</summary>
    public double Contrast { get; } = Math.Sqrt(SlopePowerAt(ContrastFrequency, Kernel, Grid, Spacing));

    /// <summary>For λ = 1, the spectrum of the scene's gradient where the data give out. That is where a prior matters most.</summary>
    public double SlopePower { get; } = SlopePowerAt(ResolutionOf(ResolvedShare, Grid), Kernel, Grid, Spacing);

    public Differences CreateDifferences() => new(Grid, Factors, Team);

    public StepFilter? CreateFilter(bool hasDifferences) =>
        StepFilter.Suits(Model.Form) && Model.Form!.Grid == Grid ? new(Model.Form, hasDifferences ? Factors : [], Team) : null;

    private static double[] FactorsOf(Extent grid, double[] spacing)
    {
        double finest = Enumerable.Range(0, 3).Where(axis => grid[axis] > 1).Select(axis => spacing[axis]).DefaultIfEmpty(1).Min();
        return [.. Enumerable.Range(0, 3).Select(axis => grid[axis] > 1 ? finest / spacing[axis] : 0)];
    }

    /// <summary>The radius of a ball that holds a share of all frequencies.</summary>
    private static double ResolutionOf(double share, Extent grid)
    {
        const double Least = 0.02;
        int rank = Math.Max(new ActiveAxes(grid).Rank, 1);
        double unitBall = rank == 1 ? 2 : rank == 2 ? Math.PI : 4 * Math.PI / 3;
        return double.MinNumber(Math.Max(Math.Tau * Math.Pow(share / unitBall, 1.0 / rank), Least), Math.PI);
    }

    /// <summary>The frequency is along the axis whose points are closest.</summary>
    private static double SlopePowerAt(double frequency, CovarianceKernel? kernel, Extent grid, double[] spacing)
    {
        if (kernel is null)
        {
            return 0;
        }

        ActiveAxes axes = new(grid);
        double[] along = axes.Move(Array.ConvertAll(FactorsOf(grid, spacing), factor => factor == 1 ? frequency : 0), 0.0);
        Array.Clear(along, 0, Math.Max(Array.LastIndexOf(along, frequency), 0));
        LatticeSpectrum spectrum = new PriorForm(kernel, grid, spacing).Spectrum(axes);
        double power = spectrum.Main(spectrum.Squared(along[0], along[1], along[2])) + spectrum.Rest(along[0], along[1], along[2]);
        return power * frequency * frequency;
    }
}
