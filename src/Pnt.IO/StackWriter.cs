namespace Pnt.IO;

/// <summary>
/// Writes a stack as its frames come, so that it need not fit in memory: to one file, or to a folder with a TIFF for each frame. It appears
/// whole when it is committed, and otherwise not at all.
/// </summary>
internal sealed class StackWriter : IDisposable
{
    private readonly string _path;
    private readonly int[] _shape;
    private readonly bool _isColor;
    private readonly Metadata _metadata;
    private PendingFile? _file;
    private IFrameSink? _sink;
    private string? _folder;
    private int _next;

    /// <summary>A folder's files are numbered from the first frame's index.</summary>
    public StackWriter(string path, int[] shape, int firstFrame, bool isColor, Metadata metadata)
    {
        _path = path;
        _shape = shape;
        _next = firstFrame;
        _isColor = isColor;
        _metadata = metadata;
        try
        {
            ArrayFile.Explained(path, Begin);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static bool IsFolder(string path) => Path.EndsInDirectorySeparator(path);

    /// <summary>Whether a path names a format that can be written so.</summary>
    public static bool Suits(string path) => IsFolder(path) || ArrayFile.Explained(path, () => Formats.ForWriting(path).Begin is not null);

    /// <summary>Takes whole frames.</summary>
    public void Append(ReadOnlyMemory<double> values) => ArrayFile.Explained(_path, () =>
    {
        _sink?.Append(values.Span);
        for (int length = _shape[^2] * _shape[^1]; _folder is not null && !values.IsEmpty; values = values[length..])
        {
            using FileStream stream = new(Path.Combine(_folder, $"slice_{_next++:D5}.tif"), FileMode.CreateNew, FileAccess.ReadWrite);
            TiffWriter.Write(stream, new(_shape.AsSpan(^2), values[..length]) { Metadata = _metadata with { Axes = "YX" } });
        }
    });

    public void Commit() => ArrayFile.Explained(_path, () =>
    {
        IFrameSink? sink = _sink;
        _sink = null;
        sink?.Dispose();
        _file?.Commit();
        if (_folder is not null)
        {
            string destination = PendingFile.DestinationOf(_path);
            if (Directory.Exists(destination))
            {
                Directory.Delete(destination);
            }

            Directory.Move(_folder, destination);
        }
    });

    public void Dispose()
    {
        try
        {
            _sink?.Dispose();
        }
        catch (IOException)
        {
            // What could not be finished is deleted anyway.
        }

        _file?.Dispose();
        if (_folder is not null)
        {
            Temporaries.Delete(_folder);
        }
    }

    private void Begin()
    {
        if (!IsFolder(_path))
        {
            ArrayFile.CheckWritable(_path, _shape);
            _file = new(_path);
            _sink = Formats.ForWriting(_path).Begin!(_file.Stream, _shape, _isColor, _metadata);
            return;
        }

        string destination = PendingFile.DestinationOf(_path);
        bool isTaken = File.Exists(destination) ||
            (Directory.Exists(destination) && Directory.EnumerateFileSystemEntries(destination).Any());
        string? objection = isTaken ? "it exists, and is not an empty folder. Name a new one."
            : _isColor ? "a folder takes grey frames. Name a file."
            : TiffWriter.Objection(_shape);
        _folder = objection is null
            ? Directory.CreateDirectory(Temporaries.Beside(destination)).FullName
            : throw Faults.Refused(objection);
    }
}
