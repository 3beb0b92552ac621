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

    /// <summary>Whether it keeps its own scale, as a wavelet must.</summary>
    public bool IsPsfRaw { get; init; }

    /// <summary>The size of its pixels over that of the data's: one, or one for each axis. By default the calibrations give it.</summary>
    public double[]? PsfScale { get; init; }

    public Boundary Boundary { get; init; }

    public AxisRoles Axes { get; init; }

    /// <summary>In place of that, a letter for each axis, as <see cref="BlurAxes"/> has them.</summary>
    public string? AxisNames { get; init; }

    public string? PsfAxisNames { get; init; }

    /// <summary>What the data's file says.</summary>
    public VoxelSize Voxel { get; init; }

    public VoxelSize PsfVoxel { get; init; }
}
