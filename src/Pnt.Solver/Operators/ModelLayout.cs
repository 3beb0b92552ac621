namespace Pnt.Solver;

/// <summary>
/// The shapes of a model's data and unknowns. The unknowns may reach past the frame that a user wants to see, as the margin of a blur does.
/// </summary>
/// <remarks>A layout is immutable, and may be shared between threads.</remarks>
public sealed class ModelLayout
{
    private readonly int[] _dataShape;
    private readonly int[] _grid;
    private readonly int[] _frameShape;
    private readonly int[] _frameOrigin;
    private readonly Extent _whole;
    private readonly Extent _frame;
    private readonly Extent _margin;

    /// <summary>Describes a model. Each shape has one, two or three lengths, and is row-major.</summary>
    /// <param name="dataShape">The shape of the data.</param>
    /// <param name="grid">The shape of all the unknowns, on which the prior lives.</param>
    /// <param name="frameShape">The part of the grid that is the solution. The default is all of it.</param>
    /// <param name="frameOrigin">The index in the grid at which the frame begins. The default is 0 on each axis.</param>
    public ModelLayout(
        ReadOnlySpan<int> dataShape,
        ReadOnlySpan<int> grid,
        ReadOnlySpan<int> frameShape = default,
        ReadOnlySpan<int> frameOrigin = default)
    {
        DataLength = (int)Guard.Shape(dataShape).Volume;
        _whole = Guard.Shape(grid);
        _dataShape = dataShape.ToArray();
        _grid = grid.ToArray();
        _frameShape = frameShape.IsEmpty ? _grid : frameShape.ToArray();
        _frameOrigin = frameOrigin.IsEmpty ? new int[grid.Length] : frameOrigin.ToArray();
        _frame = Guard.Shape(_frameShape, nameof(frameShape));
        bool IsInside(int axis) => _frameOrigin[axis] >= 0 && _frameOrigin[axis] <= _grid[axis] - _frameShape[axis];
        if (_frameShape.Length != grid.Length || _frameOrigin.Length != grid.Length || !Enumerable.Range(0, grid.Length).All(IsInside))
        {
            throw new ArgumentException("The frame must lie inside the grid, and have as many axes.", nameof(frameShape));
        }

        _margin = Extent.From(_frameOrigin, missing: 0);
    }

    /// <summary>The shape of the data.</summary>
    public ReadOnlySpan<int> DataShape => _dataShape;

    /// <summary>The shape of all the unknowns.</summary>
    public ReadOnlySpan<int> Grid => _grid;

    /// <summary>The shape of the solution without any margin.</summary>
    public ReadOnlySpan<int> FrameShape => _frameShape;

    /// <summary>The index in the grid at which the frame begins.</summary>
    public ReadOnlySpan<int> FrameOrigin => _frameOrigin;

    internal int DataLength { get; }

    internal int GridLength => (int)_whole.Volume;

    internal int FrameLength => (int)_frame.Volume;

    /// <summary>Copies the frame out of the unknowns.</summary>
    internal void CopyFrame(ReadOnlySpan<double> unknowns, Span<double> frame)
    {
        for (int line = 0; line < _frame.Planes * _frame.Rows; line++)
        {
            unknowns.Slice(StartOfLine(line), _frame.Columns).CopyTo(frame[(line * _frame.Columns)..]);
        }
    }

    /// <summary>Writes a frame into the unknowns, and leaves their margin as it is.</summary>
    internal void PlaceFrame(ReadOnlySpan<double> frame, Span<double> unknowns)
    {
        for (int line = 0; line < _frame.Planes * _frame.Rows; line++)
        {
            frame.Slice(line * _frame.Columns, _frame.Columns).CopyTo(unknowns[StartOfLine(line)..]);
        }
    }

    /// <summary>Writes a frame into the unknowns, whose margin takes the frame's nearest value.</summary>
    internal void ExtendFrame(ReadOnlySpan<double> frame, Span<double> unknowns)
    {
        for (int line = 0; line < _whole.Planes * _whole.Rows; line++)
        {
            int plane = Math.Clamp(line / _whole.Rows - _margin.Planes, 0, _frame.Planes - 1);
            int row = Math.Clamp(line % _whole.Rows - _margin.Rows, 0, _frame.Rows - 1);
            ReadOnlySpan<double> source = frame.Slice((plane * _frame.Rows + row) * _frame.Columns, _frame.Columns);
            Span<double> target = unknowns.Slice(line * _whole.Columns, _whole.Columns);
            target[.._margin.Columns].Fill(source[0]);
            source.CopyTo(target[_margin.Columns..]);
            target[(_margin.Columns + source.Length)..].Fill(source[^1]);
        }
    }

    private int StartOfLine(int line)
    {
        int plane = line / _frame.Rows + _margin.Planes;
        int row = line % _frame.Rows + _margin.Rows;
        return (plane * _whole.Rows + row) * _whole.Columns + _margin.Columns;
    }
}
