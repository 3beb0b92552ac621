namespace Pnt.Cli;

/// <summary>An output that is given piece by piece. A format that must have it whole gets it at the end. What never came is NaN.</summary>
internal sealed class StreamedFile : IDisposable
{
    private readonly FrameLayout _layout;
    private readonly bool _isColor;
    private readonly Metadata _metadata;
    private readonly StackWriter? _writer;
    private readonly double[] _whole = [];
    private long _done;
    private int _pieceLength;

    public StreamedFile(string path, FrameLayout layout, bool isColor, Metadata metadata, MemoryBudget memory)
    {
        Path = path;
        _layout = layout;
        _isColor = isColor;
        _metadata = metadata;
        if (StackWriter.Suits(path) && layout.FrameShape.Length > 1)
        {
            _writer = new(path, layout.Shape, layout.FirstFrame, isColor, metadata);
        }
        else
        {
            _whole = Room(path, layout.Length, memory);
        }
    }

    public string Path { get; }

    /// <summary>An array of NaN for an output that is held whole, if the budget has room for it.</summary>
    public static double[] Room(string path, long length, MemoryBudget memory)
    {
        if (length > Array.MaxLength || sizeof(double) * length > memory.Remaining)
        {
            throw new UsageException(
                $"{path}: it is written whole, which takes {Wording.Bytes(sizeof(double) * length)} in one array. " +
                $"Raise {CommonFlags.Memory}, keep fewer samples, or write a solution as .npy, .h5 or .tif.");
        }

        memory.Spend(sizeof(double) * length);
        double[] values = new double[length];
        Array.Fill(values, double.NaN);
        return values;
    }

    /// <summary>All pieces have one length.</summary>
    public void Append(ReadOnlyMemory<double> values)
    {
        if (_writer is null)
        {
            values.CopyTo(_whole.AsMemory((int)_done));
        }

        _writer?.Append(values);
        _done += _pieceLength = values.Length;
    }

    /// <summary>Returns the path.</summary>
    public string Commit(int integerDepth, Screen screen)
    {
        if (_writer is null)
        {
            DenseArray array = new(_layout.Shape, _whole) { IntegerDepth = integerDepth, IsColor = _isColor, Metadata = _metadata };
            return OutputFile.Write(Path, array, screen, _layout.FirstFrame);
        }

        double[] unsolved = [.. Enumerable.Repeat(double.NaN, _done < _layout.Length ? _pieceLength : 0)];
        while (_done < _layout.Length)
        {
            Append(unsolved);
        }

        _writer.Commit();
        return Path;
    }

    public void Dispose() => _writer?.Dispose();
}
