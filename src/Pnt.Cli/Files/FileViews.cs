namespace Pnt.Cli;

/// <summary>An array in one file. A format that cannot give a part is read whole, once.</summary>
internal sealed class FileViews : IViews
{
    private readonly InputFiles _files;
    private readonly Flag _flag;
    private readonly string _location;
    private readonly int[]? _frames;
    private readonly ShapedArray? _whole;

    /// <summary>With some frames, only those items of the first axis belong to it.</summary>
    public FileViews(InputFiles files, Flag flag, string location, int[]? frames = null)
    {
        _files = files;
        _flag = flag;
        _location = location;
        _frames = frames;
        int[]? shape = InputFiles.Outline(flag, location)?.Shape;
        _whole = shape is { Length: 3 } && !shape.Contains(0) ? null : files.ReadGrey(flag, location);
        Shape = _whole?.Shape ?? (frames is null ? shape! : [frames.Length, .. shape![1..]]);
    }

    public int[] Shape { get; }

    public ShapedArray Read(AxisRange? part)
    {
        if (_whole is not null)
        {
            return _whole;
        }

        // A few flats need not be read with all the views.
        int skipped = part is null && _frames is not null ? _frames[0] : 0;
        part ??= _frames is null ? null : new(0, skipped, _frames[^1] - skipped + 1);
        bool isWhole = part is not { } range || (_frames is null && range.Count == Shape[range.Axis]);
        ShapedArray array = _files.Borrow(_flag, _location, isWhole ? null : part);
        if (_frames is null)
        {
            return array;
        }

        int length = array.Shape[1] * array.Shape[2];
        double[] values = new double[_frames.Length * length];
        foreach (var (index, frame) in _frames.Index())
        {
            array.Values.Slice((frame - skipped) * length, length).CopyTo(values.AsMemory(index * length));
        }

        return array with { Shape = [_frames.Length, .. array.Shape[1..]], Values = values };
    }

    public void Dispose()
    {
    }
}
