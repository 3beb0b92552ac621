namespace Pnt.Cli;

/// <summary>Reads the files that flags name, and counts them against the memory budget.</summary>
internal sealed class InputFiles(Arguments arguments, MemoryBudget memory, Screen screen)
{
    // A value and its column.
    private const long BytesPerSparseEntry = sizeof(double) + sizeof(int);

    public static ShapedArray Shaped(DenseArray array) => new(array.Shape.ToArray(), array.Values) { IntegerDepth = array.IntegerDepth };

    /// <summary>Reads the file that a flag names, or one that stands in for it.</summary>
    public DataArray Read(Flag flag, string? location = null, AxisRange? part = null)
    {
        location ??= arguments.Required(flag);
        DataArray array;
        try
        {
            array = ArrayFile.Read(location, new() { MemoryLimit = memory.Limit, MapsLargeFiles = true, Part = part });
        }
        catch (ArrayFileException failure) when (!flag.IsPositional)
        {
            throw new UsageException($"{flag} {failure.Message}");
        }

        foreach (string note in array.Notes)
        {
            screen.Note($"{location}: {note}");
        }

        memory.Spend(
            array is SparseArray sparse
                ? BytesPerSparseEntry * sparse.Values.Length
                : sizeof(double) * (long)array.ToDense().Values.Length);
        return array;
    }

    /// <summary>Reads a file that must hold at least one value, with every zero stored.</summary>
    public DenseArray ReadDense(Flag flag, string? location = null, AxisRange? part = null)
    {
        DenseArray array = ToDense(flag, Read(flag, location, part));
        return array.Values.IsEmpty ? throw arguments.Refuse(flag, "the array is empty. Check that it is the right one.") : array;
    }

    /// <summary>The same, with a colour picture's channels averaged.</summary>
    public ShapedArray ReadGrey(Flag flag, string? location = null, AxisRange? part = null) =>
        Shaped(Grey.Of(ReadDense(flag, location, part)));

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
}
