namespace Pnt.Solver;

/// <summary>A blur as a user describes it: by an array or by a name.</summary>
internal sealed record BlurSettings
{
    public ShapedArray? Psf { get; init; }

    /// <summary>Such as gaussian:sigma=2.</summary>
    public string? PsfName { get; init; }

    /// <summary>The PSF's index of no displacement, if it is not half of each length.</summary>
    public int[]? PsfCenter { get; init; }

    /// <summary>Whether the PSF was made for correlation.</summary>
    public bool IsPsfFlipped { get; init; }

    public Boundary Boundary { get; init; }

    public AxisRoles Axes { get; init; }
}
