namespace Pnt.Solver;

/// <summary>
/// All that makes a covariance stationary, for the methods that work on its spectrum. The identity has no kernel and no grid.
/// </summary>
/// <param name="Kernel">The correlation.</param>
/// <param name="Grid">The grid.</param>
/// <param name="Spacing">The distance between points along each of three axes.</param>
internal sealed record PriorForm(CovarianceKernel? Kernel, Extent? Grid, double[] Spacing)
{
    public static PriorForm Identity { get; } = new(null, null, [1, 1, 1]);

    /// <summary>Whether its spectrum is known, and not only roughly.</summary>
    public bool IsSpectrumKnown => Kernel?.Profile.Spectrum.IsExact ?? true;

    /// <summary>The torus of a kernel that wraps round, in the places of <see cref="ActiveAxes"/>.</summary>
    public Extent? Period => Kernel is { Wrap: > 0 and int gap } && Grid is { Volume: > 1 } grid ? PeriodFor(grid, gap) : null;

    /// <summary>The quickest torus that leaves a gap between a grid's opposite edges.</summary>
    public static Extent PeriodFor(Extent grid, int gap)
    {
        ActiveAxes axes = new(grid);
        int[] lengths = [.. axes.Move(grid).ToArray(3).Select(length => length > 1 ? Guard.Size((long)length + gap) : 1)];
        return Torus.PeriodFor(Extent.From(lengths));
    }

    public static PriorForm Of(CovarianceKernel kernel, ReadOnlySpan<int> shape, ReadOnlySpan<double> spacing) =>
        new(kernel, Guard.Shape(shape), SpacingOf(spacing, shape.Length));

    public static double[] SpacingOf(ReadOnlySpan<double> spacing, int rank) =>
        [.. Enumerable.Repeat(1.0, 3 - rank), .. Guard.Spacings(spacing, rank)];

    public LatticeSpectrum Spectrum(ActiveAxes axes) => Kernel is null
        ? new(null, [0, 0, 0], nugget: 1)
        : new(Kernel.Profile.Spectrum.Nu, axes.Move(Array.ConvertAll(Spacing, step => step / SpectralLength), 0.0), Kernel.Nugget);

    /// <summary>The length that <see cref="Spectrum"/> measures distances in.</summary>
    public double SpectralLength => Kernel is null ? 1 : Kernel.Length * Kernel.Profile.Spectrum.Stretch;
}
