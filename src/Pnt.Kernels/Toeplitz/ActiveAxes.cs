namespace Pnt.Kernels;

/// <summary>
/// The axes along which a grid has more than one point, in the places that a <see cref="Torus"/> wants: a line along the rows, and an
/// image in one plane. Moving axes of one point leaves the storage order as it is.
/// </summary>
internal sealed class ActiveAxes
{
    private readonly int[] _axes;

    public ActiveAxes(Extent grid) => _axes = [.. Enumerable.Range(0, 3).Where(axis => grid[axis] > 1)];

    public int Rank => _axes.Length;

    /// <summary>Three values, one for each of the grid's axes, in their new places.</summary>
    public T[] Move<T>(T[] values, T missing) => _axes switch
    {
        [] => [missing, missing, missing],
        [int only] => [missing, values[only], missing],
        [int first, int second] => [missing, values[first], values[second]],
        _ => values,
    };

    public Extent Move(Extent extent, int missing = 1) => Extent.From(Move(extent.ToArray(3), missing));

    /// <summary>A shape in the torus's places, back in the grid's.</summary>
    public Extent Restore(Extent moved)
    {
        int[] lengths = [1, 1, 1];
        int[] places = Move([0, 1, 2], missing: -1);
        foreach (int axis in _axes)
        {
            lengths[axis] = moved[Array.IndexOf(places, axis)];
        }

        return Extent.From(lengths);
    }
}
