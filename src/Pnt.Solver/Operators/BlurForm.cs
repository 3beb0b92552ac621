namespace Pnt.Solver;

/// <summary>All that makes a model a convolution, for the methods that work on its spectrum.</summary>
internal sealed record BlurForm(Stencil Stencil, Boundary Boundary, Extent Frame, Extent Grid)
{
    public ActiveAxes Axes { get; } = new(Grid);

    /// <summary>A PSF that reaches along an axis of one point is folded by the boundary, and no longer has its own spectrum.</summary>
    public bool HasSpectrum { get; } =
        Grid.Volume > 1 && Enumerable.Range(0, 3).All(axis => Grid[axis] > 1 || Stencil.Shape[axis] == 1);
}
