namespace Pnt.Kernels;

/// <summary>
/// A box of a correlation's output, cut into tiles. Each tile's input is copied, with its boundary, into scratch memory, so the
/// micro-kernels see no edges and no padded copy of the whole input exists.
/// </summary>
internal sealed unsafe class TileGrid
{
    private readonly TilePlan _plan;
    private readonly Extent _taps;
    private readonly Extent _input;
    private readonly Extent _first;
    private readonly Extension _extension;
    private readonly int[] _columnSources;
    private readonly int _tilesAcross;
    private readonly int _tilesDown;
    private readonly int _sourceStride;
    private readonly int _targetStride;
    private readonly long _sourceLength;
    private readonly long _targetLength;

    /// <summary>Plans the box of a given shape whose corner lies at <paramref name="origin"/> in the input's coordinates.</summary>
    public TileGrid(StencilPlans plans, Extent input, Extension extension, Extent origin, Extent shape)
    {
        Origin = origin;
        Shape = shape;
        _plan = plans.Choose(shape, isMargin: origin != default);
        _taps = plans.Stencil.Shape;
        _input = input;
        _first = origin + plans.Stencil.Offset;
        _extension = extension;
        _columnSources =
            extension == Extension.Zero ? [] : extension.Sources(_first.Columns, shape.Columns + _taps.Columns - 1, input.Columns);
        _tilesAcross = Simd.DivideUp(shape.Columns, _plan.Columns);
        _tilesDown = Simd.DivideUp(shape.Rows, _plan.Rows);
        _sourceStride = Tile.SourceStrideFor(_plan.Columns, _taps.Columns);
        _targetStride = Tile.SourceStrideFor(_plan.Columns, 1);
        _sourceLength = (long)Tile.SourceRowsFor(_plan.Rows, _taps.Rows) * _sourceStride;
        _targetLength = (long)Tile.SourceRowsFor(_plan.Rows, 1) * _targetStride;
        ScratchLength = _sourceLength + _targetLength + _plan.Correlators.Max(c => c.ScratchLength(_plan.Rows, _plan.Columns));
    }

    public Extent Origin { get; }

    public Extent Shape { get; }

    public long ScratchLength { get; }

    public double Cost => _plan.Cost;

    public int TileCount => Shape.Planes * _tilesDown * _tilesAcross;

    /// <summary>Computes one tile of the box, which is stored row-major at <paramref name="output"/>.</summary>
    public void Compute<T>(int index, double* input, double* output, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        int plane = index / (_tilesDown * _tilesAcross);
        int row = index / _tilesAcross % _tilesDown * _plan.Rows;
        int column = index % _tilesAcross * _plan.Columns;
        double* corner = output + ((long)plane * Shape.Rows + row) * Shape.Columns + column;

        Tile tile = default;
        tile.Rows = Math.Min(_plan.Rows, Shape.Rows - row);
        tile.Columns = Math.Min(_plan.Columns, Shape.Columns - column);
        tile.Source = scratch;
        tile.SourceStride = _sourceStride;
        tile.AheadStride = _input.Columns;
        bool isWholeBlocks = tile.Rows % Tile.RowPadding == 0 && tile.Columns % Tile.ColumnPadding == 0;
        tile.Target = isWholeBlocks ? corner : scratch + _sourceLength;
        tile.TargetStride = isWholeBlocks ? Shape.Columns : _targetStride;
        for (int tapPlane = 0; tapPlane < _taps.Planes; tapPlane++)
        {
            int sourcePlane = _extension.Source(_first.Planes + plane + tapPlane, _input.Planes);
            if (sourcePlane >= 0)
            {
                double* source = input + (long)sourcePlane * _input.Rows * _input.Columns;
                Gather<T>(source, row, column, ref tile);
                tile.Ahead = _input.Volume > Prefetch.CachedLength ? source + NewInputOf(index + 1) : null;
                _plan.Correlators[tapPlane].Apply(tile, scratch + _sourceLength + _targetLength);
                tile.Adds = true;
            }
        }

        for (int r = 0; r < tile.Rows && !(tile.Adds && isWholeBlocks); r++)
        {
            RowCopy.CopyOrClear<T>(tile.Adds ? tile.Target + r * tile.TargetStride : null, corner + (long)r * Shape.Columns, tile.Columns);
        }
    }

    /// <summary>The part of a stretch of indices that lies inside an array, counted from the stretch's start.</summary>
    private static (int Start, int End) Inside(int first, int count, int length) =>
        (Math.Clamp(-first, 0, count), Math.Clamp(length - first, 0, count));

    /// <summary>Where in a plane a tile's input starts, leaving out the rows that the tile above has read.</summary>
    private long NewInputOf(int index) =>
        (index / _tilesAcross % _tilesDown * (long)_plan.Rows + _first.Rows + _taps.Rows - 1) * _input.Columns +
        index % _tilesAcross * _plan.Columns + _first.Columns;

    private void Gather<T>(double* plane, int row, int column, ref Tile tile)
        where T : unmanaged, ILanes<T>
    {
        int rows = tile.Rows + _taps.Rows - 1;
        int columns = tile.Columns + _taps.Columns - 1;
        int firstColumn = _first.Columns + column;
        var (start, end) = Inside(firstColumn, columns, _input.Columns);
        bool isZero = _extension == Extension.Zero;
        tile.LiveRows = isZero ? Inside(_first.Rows + row, rows, _input.Rows) : (0, rows);
        tile.LiveColumns = isZero ? (start, end) : (0, columns);
        for (int r = 0; r < rows; r++)
        {
            double* target = tile.Source + r * tile.SourceStride;
            int sourceRow = _extension.Source(_first.Rows + row + r, _input.Rows);
            if (sourceRow < 0)
            {
                RowCopy.Clear<T>(target, columns);
                continue;
            }

            double* source = plane + (long)sourceRow * _input.Columns;
            RowCopy.Copy<T>(source + firstColumn + start, target + start, end - start);
            if (isZero)
            {
                RowCopy.Clear<T>(target, start);
                RowCopy.Clear<T>(target + end, columns - end);
            }
            else
            {
                Pick(source, _columnSources.AsSpan(column, start), target);
                Pick(source, _columnSources.AsSpan(column + end, columns - end), target + end);
            }
        }
    }

    private static void Pick(double* source, ReadOnlySpan<int> indices, double* target)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            target[i] = source[indices[i]];
        }
    }
}
