namespace Pnt.Solver;

/// <summary>All that makes a model a convolution, for the methods that work on its spectrum.</summary>
internal sealed record BlurForm(Stencil Stencil, Boundary Boundary, Extent Frame, Extent Grid)
{
    /// <summary>That of a product, in cycles, if one has been planned.</summary>
    public double Cost { get; init; }

    public ActiveAxes Axes { get; } = new(Grid);

    /// <summary>A PSF that reaches along an axis of one point is folded by the boundary, and no longer has its own spectrum.</summary>
    public bool HasSpectrum { get; } =
        Grid.Volume > 1 && Enumerable.Range(0, 3).All(axis => Grid[axis] > 1 || Stencil.Shape[axis] == 1);

    /// <summary>What the blur makes of a level of 1, or 0 if that is only rounding.</summary>
    public double LevelGain { get; } = Stencil.Taps.Sum() is var sum && Math.Abs(sum) > 1e-6 * Stencil.Taps.Sum(Math.Abs) ? sum : 0;

    /// <summary>The same blur on a part of the frame, whose margin is unknown.</summary>
    public BlurForm Cut(Extent frame) => new(Stencil, Boundary.Unknown, frame, Stencil.ReachBefore + frame + Stencil.ReachAfter);
}
