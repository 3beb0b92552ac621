namespace Pnt.Solver;

/// <summary>The steps between planes, rows and columns in microns, as far as they are known.</summary>
internal readonly record struct VoxelSize(double? Z, double? Y, double? X)
{
    /// <summary>Those of the last few axes.</summary>
    public double?[] Along(int rank) => new[] { Z, Y, X }[^rank..];
}
