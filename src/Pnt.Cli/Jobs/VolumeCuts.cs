namespace Pnt.Cli;

/// <summary>The three middle planes of a volume, gathered as its slices come.</summary>
internal sealed class VolumeCuts
{
    private readonly int _slices, _rows, _columns;

    public VolumeCuts(int[] shape)
    {
        (_slices, _rows, _columns) = (shape[0], shape[1], shape[2]);
        Planes =
        [
            ($"Slice {_slices / 2}", [_rows, _columns], new double[_rows * _columns]),
            ($"Cut along row {_rows / 2}", [_slices, _columns], new double[_slices * _columns]),
            ($"Cut along column {_columns / 2}", [_slices, _rows], new double[_slices * _rows]),
        ];
    }

    public (string Title, int[] Shape, double[] Values)[] Planes { get; }

    /// <summary>Whether the solution is a volume, or the slices of a scan.</summary>
    public static bool Suits(Problem problem)
    {
        const int FewestSlices = 4;
        return problem.SolutionLayout is { IsScattered: false, Shape: [>= FewestSlices, > 1, > 1] } layout &&
            (layout.Count == 1 || problem.Center is not null);
    }

    public void Add(int first, ReadOnlySpan<double> slices)
    {
        for (int index = first; !slices.IsEmpty; index++, slices = slices[(_rows * _columns)..])
        {
            slices[..(index == _slices / 2 ? _rows * _columns : 0)].CopyTo(Planes[0].Values);
            slices.Slice(_rows / 2 * _columns, _columns).CopyTo(Planes[1].Values.AsSpan(index * _columns));
            for (int row = 0; row < _rows; row++)
            {
                Planes[2].Values[index * _rows + row] = slices[row * _columns + _columns / 2];
            }
        }
    }
}
