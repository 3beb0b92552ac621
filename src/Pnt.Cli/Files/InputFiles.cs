namespace Pnt.Cli;

/// <summary>Reads the files that flags name, and counts them against the memory budget.</summary>
internal sealed class InputFiles(Arguments arguments, MemoryBudget memory, Screen screen)
{
    // A value and its column.
    private const long BytesPerSparseEntry = sizeof(double) + sizeof(int);

    private readonly HashSet<(Flag, string)> _noted = [];

    public static ShapedArray Shaped(DenseArray array) => new(array.Shape.ToArray(), array.Values) { IntegerDepth = array.IntegerDepth };

    public static ArrayOutline? Outline(Flag flag, string location) => Named(flag, () => ArrayFile.Outline(location));

    public static string[]? Series(Flag flag, string location) => Named(flag, () => FileSeries.Find(location));

    /// <summary>Reads the file that a flag names, or one that stands in for it.</summary>
    public DataArray Read(Flag flag, string? location = null, AxisRange? part = null)
    {
        location ??= arguments.Required(flag);
        DataArray array = Open(flag, location, part, isKept: true);
        return Counted(array);
    }

    public DataArray Counted(DataArray array)
    {
        memory.Spend(
            array is SparseArray sparse
                ? BytesPerSparseEntry * sparse.Values.Length
                : sizeof(double) * (long)array.ToDense().Values.Length);
        return array;
    }

    /// <summary>Reads a matrix that ranks share, and does not count it. A sparse one may come as this rank's share of its rows.</summary>
    public DataArray ReadMatrix(Flag flag, Communicator ranks) =>
        Open(flag, arguments.Required(flag), part: null, isKept: true, (ranks.Rank, ranks.Count));

    /// <summary>A part of an array with all that its file says of it. It is soon let go, and is not counted.</summary>
    public DenseArray Peek(Flag flag, AxisRange part) => ToDense(flag, Open(flag, arguments.Required(flag), part, isKept: false));

    /// <summary>Reads a file that must hold at least one value, with every zero stored.</summary>
    public DenseArray ReadDense(Flag flag, string? location = null, AxisRange? part = null)
    {
        DenseArray array = ToDense(flag, Read(flag, location, part));
        return array.Values.IsEmpty ? throw arguments.Refuse(flag, "the array is empty. Check that it is the right one.") : array;
    }

    /// <summary>The same, with a colour picture's channels averaged.</summary>
    public ShapedArray ReadGrey(Flag flag, string? location = null, AxisRange? part = null) =>
        Shaped(Channels.Grey(ReadDense(flag, location, part)));

    /// <summary>The same for a part that is soon let go, and is not counted.</summary>
    public ShapedArray Borrow(Flag flag, string location, AxisRange? part) =>
        Shaped(Channels.Grey(ToDense(flag, Open(flag, location, part, isKept: false))));

    public void Note(string assumption) => screen.Note(assumption);

    /// <summary>The number of values of a shape, if the limit allows them.</summary>
    public int Admit(Flag flag, int[] shape) =>
        ArrayFile.Explained(arguments.Quote(flag), () => new ReadOptions { MemoryLimit = memory.Limit }.Admit(shape));

    public DenseArray ToDense(Flag flag, DataArray array)
    {
        try
        {
            return array.ToDense();
        }
        catch (InsufficientMemoryException refusal)
        {
            throw arguments.Refuse(flag, refusal.Message);
        }
    }

    private static T Named<T>(Flag flag, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ArrayFileException failure) when (!flag.IsPositional)
        {
            throw new UsageException($"{flag} {failure.Message}");
        }
    }

    /// <summary>Only what is kept to the end is mapped. A note is given once, however many files of a series it holds for.</summary>
    private DataArray Open(Flag flag, string location, AxisRange? part, bool isKept, (int, int)? rowShare = null)
    {
        ReadOptions options = new() { MemoryLimit = memory.Limit, MapsLargeFiles = isKept, Part = part, RowShare = rowShare };
        DataArray array = Named(flag, () => ArrayFile.Read(location, options));
        foreach (string note in array.Notes.Where(note => _noted.Add((flag, note))))
        {
            screen.Note($"{location}: {note}");
        }

        return array;
    }
}
