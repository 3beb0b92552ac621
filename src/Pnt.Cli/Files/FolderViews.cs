using System.Runtime.InteropServices;

namespace Pnt.Cli;

/// <summary>
/// One view in each of some files. If parts are read more than once, the views are first decoded into a temporary file. Ranks that share
/// them make no such copy, and read only their part of each file where its format allows.
/// </summary>
internal sealed class FolderViews : IViews
{
    private readonly InputFiles _files;
    private readonly Flag _flag;
    private readonly string[] _paths;
    private readonly int[] _viewShape;
    private readonly string _spoolFolder;
    private readonly bool _isShared;
    private FileStream? _spool;
    private bool _hasRead;

    public FolderViews(InputFiles files, Flag flag, string[] paths, string spoolFolder, bool isShared)
    {
        _isShared = isShared;
        _files = files;
        _flag = flag;
        _paths = paths;
        _spoolFolder = spoolFolder;
        _viewShape = files.Borrow(flag, paths[0], null).Shape;
        Shape = _viewShape switch
        {
            [int detectors] => [paths.Length, 1, detectors],
            [int rows, int detectors] => [paths.Length, rows, detectors],
            _ => throw new UsageException(
                $"{paths[0]}: its shape is {Wording.Shape(_viewShape)}, but each of these files must hold one view."),
        };
    }

    public int[] Shape { get; }

    private int ViewLength => Shape[1] * Shape[2];

    public ShapedArray Read(AxisRange? part)
    {
        AxisRange range = part ?? new(0, 0, Shape[0]);
        int[] shape = [.. Shape];
        shape[range.Axis] = range.Count;
        double[] values = new double[_files.Admit(_flag, shape)];
        if (range.Axis == 0 || _isShared)
        {
            for (int view = 0, length = shape[1] * shape[2]; view < shape[0]; view++)
            {
                (range.Axis == 0 ? View(range.Start + view) : PartOf(view, range)).CopyTo(values.AsSpan(view * length, length));
            }

            return new(shape, values);
        }

        _spool ??= _hasRead ? Spool() : null;
        _hasRead = true;
        var (firstRow, firstColumn) = range.Axis == 1 ? (range.Start, 0) : (0, range.Start);
        double[] rows = new double[_spool is null ? 0 : shape[1] * Shape[2]];
        for (int view = 0; view < _paths.Length; view++)
        {
            _spool?.Seek(sizeof(double) * ((long)view * ViewLength + firstRow * Shape[2]), SeekOrigin.Begin);
            _spool?.ReadExactly(MemoryMarshal.AsBytes(rows.AsSpan()));
            ReadOnlySpan<double> source = _spool is null ? View(view)[(firstRow * Shape[2])..] : rows;
            for (int row = 0; row < shape[1]; row++)
            {
                source.Slice(row * Shape[2] + firstColumn, shape[2]).CopyTo(values.AsSpan((view * shape[1] + row) * shape[2]));
            }
        }

        return new(shape, values);
    }

    public void Dispose() => _spool?.Dispose();

    private ReadOnlySpan<double> View(int index)
    {
        ShapedArray view = _files.Borrow(_flag, _paths[index], null);
        return view.Shape.SequenceEqual(_viewShape) ? view.Values.Span : throw new UsageException(
            $"{_paths[index]}: its shape is {Wording.Shape(view.Shape)}, but that of {_paths[0]} is {Wording.Shape(_viewShape)}. " +
            "Pick the views alone, with a pattern in quotes.");
    }

    /// <summary>The range is along an axis of the whole.</summary>
    private ReadOnlySpan<double> PartOf(int index, AxisRange range)
    {
        AxisRange own = range with { Axis = range.Axis - 1 };
        return _viewShape.Length == 2 && InputFiles.Outline(_flag, _paths[index])?.Shape.SequenceEqual(_viewShape) == true
            ? _files.Borrow(_flag, _paths[index], own).Values.Span
            : own.Cut(new DenseArray(Shape.AsSpan(1), View(index).ToArray())).Values.Span;
    }

    private FileStream Spool()
    {
        string path = Path.Combine(_spoolFolder, $".pnt-{Random.Shared.NextInt64():x}.tmp");
        ArrayFile.Explained(path, () =>
        {
            _spool = new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0, FileOptions.DeleteOnClose);
            for (int view = 0; view < _paths.Length; view++)
            {
                _spool.Write(MemoryMarshal.AsBytes(View(view)));
            }
        });
        return _spool!;
    }
}
