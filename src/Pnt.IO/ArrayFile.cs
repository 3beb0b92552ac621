namespace Pnt.IO;

/// <summary>Reads and writes arrays. Every failure is an <see cref="ArrayFileException"/>.</summary>
public static class ArrayFile
{
    /// <summary>Reads an array, in whichever format the file's content shows.</summary>
    /// <param name="location">A path, or <c>PATH:NAME</c> to pick a variable, a dataset or a column.</param>
    /// <param name="options">Limits, if the defaults do not suit.</param>
    public static DataArray Read(string location, ReadOptions? options = null) => Open(location, options, (source, path) =>
    {
        DataArray array = Formats.Read(source, path);
        return source.Options.Part is { } part && !source.IsCut ? part.Cut(array.ToDense()) : array;
    });

    /// <summary>The named arrays in a MATLAB, NumPy archive, HDF5 or FITS file, without their values. Other formats have none.</summary>
    /// <param name="path">The file.</param>
    public static IReadOnlyList<ArrayEntry> List(string path) =>
        Open(path, null, (source, file) =>
            Formats.List(source, file).Select(variable => new ArrayEntry(variable.Name, variable.Shape)).ToArray());

    /// <summary>
    /// Checks, before a long computation, that an array of this shape can be written there. Nothing is left behind.
    /// </summary>
    /// <param name="path">The file to be written.</param>
    /// <param name="shape">The array's shape.</param>
    public static void CheckWritable(string path, ReadOnlySpan<int> shape)
    {
        ArgumentNullException.ThrowIfNull(path);
        FormatFor(path, shape.ToArray());
        AtomicFile.CheckWritable(path);
    }

    /// <summary>Writes an array in the format that the extension names. An existing file is replaced whole or not at all.</summary>
    /// <param name="path">The file.</param>
    /// <param name="array">The array.</param>
    /// <returns>A sentence for the user if the format forced values to be clipped or stretched; otherwise null.</returns>
    public static string? Write(string path, DenseArray array)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(array);
        FileFormat format = FormatFor(path, array.Shape.ToArray());
        string? note = null;
        AtomicFile.Write(path, stream => note = format.Write!(stream, array));
        return note;
    }

    /// <summary>Writes an array to a stream.</summary>
    /// <param name="stream">The destination, which must be able to seek and read.</param>
    /// <param name="extension">The format, such as <c>.png</c>.</param>
    /// <param name="array">The array.</param>
    /// <returns>A sentence for the user if the format forced values to be clipped or stretched; otherwise null.</returns>
    public static string? Write(Stream stream, string extension, DenseArray array)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(array);
        return FormatFor(extension, array.Shape.ToArray()).Write!(stream, array);
    }

    /// <summary>Runs a file operation, and turns whatever a bad file or a full disk can cause into one kind of exception.</summary>
    internal static T Explained<T>(string path, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception failure) when (failure is not ArrayFileException && Explain(failure) is { } problem)
        {
            throw new ArrayFileException(path, problem, failure);
        }
    }

    /// <inheritdoc cref="Explained{T}"/>
    internal static void Explained(string path, Action operation) => Explained(path, () =>
    {
        operation();
        return true;
    });

    /// <summary>
    /// An array's shape and text attributes, if it is there and a <see cref="ReadOptions.Part"/> of it can be read without the rest.
    /// </summary>
    internal static ArrayOutline? Outline(string location) => CanReread(Locate(location).Path)
        ? Open(location, null, Formats.Outline)
        : null;

    /// <summary>Whether a path is a file with something in it, and not a pipe, which a first look would drain.</summary>
    internal static bool CanReread(string path) => File.Exists(path) && new FileInfo(path).Length > 0 && Explained(path, () =>
    {
        using FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return stream.CanSeek;
    });

    private static T Open<T>(string location, ReadOptions? options, Func<Source, string, T> read)
    {
        ArgumentNullException.ThrowIfNull(location);
        var (path, name) = Locate(location);
        return Explained(location, () =>
        {
            using Source source = new(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete),
                name,
                options ?? new())
            {
                Folder = Path.GetDirectoryName(Path.GetFullPath(path)),
            };
            if (!source.Stream.CanSeek)
            {
                source.Replace(Streams.Buffer(source.Stream, source.Options));
            }

            return read(source, path);
        });
    }

    private static string? Explain(Exception failure) => failure switch
    {
        FormatException or InsufficientMemoryException => failure.Message,
        OutOfMemoryException => "there is not enough memory for it. Use a part of it, or a larger machine.",
        EndOfStreamException => Faults.Truncated("it ends in the middle of its data").Message,
        InvalidDataException => Faults.Damaged(failure.Message.TrimEnd('.')).Message,
        UnauthorizedAccessException => "permission is denied. Check who may use the file and its folder.",
        ArgumentOutOfRangeException { ParamName: "value" } when failure.Message.Contains("file system", StringComparison.Ordinal) =>
            "the file system has no room for a file this large. Write it elsewhere, or raise the limit on file sizes.",
        IOException => $"{failure.Message.Split(" : '")[0].TrimEnd('.')}. Check the path and the disk.",
        _ => null,
    };

    private static FileFormat FormatFor(string path, int[] shape) => Explained(path, () =>
    {
        FileFormat format = Formats.ForWriting(path);
        return format.Objection(shape) is { } objection ? throw Faults.Refused(objection) : format;
    });

    /// <summary>Splits at the last colon that leaves an existing file before it, so that paths and names may hold colons too.</summary>
    private static (string Path, string? Name) Locate(string location)
    {
        for (int end = location.Length; end > 0; end = location.LastIndexOf(':', end - 1))
        {
            if (File.Exists(location[..end]))
            {
                return (location[..end], end == location.Length ? null : location[(end + 1)..]);
            }
        }

        throw new ArrayFileException(
            location, Directory.Exists(location) ? "this is a folder. Name a file in it." : "there is no such file. Check the path.");
    }
}
