namespace Pnt.Kernels;

/// <summary>How one pass shrinks a picture's patches.</summary>
/// <param name="Network">It finds the gains.</param>
/// <param name="Unit">The size that the network takes for 1.</param>
/// <param name="Index">The round's number, which picks one of the four grids that patches can lie on.</param>
internal readonly record struct PatchRound(GainNetwork Network, double Unit, int Index)
{
    public int RowShift => Index % 2;

    public int ColumnShift => (Index + 1) / 2 % 2;
}
