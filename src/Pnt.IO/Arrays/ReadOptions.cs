namespace Pnt.IO;

/// <summary>Limits and choices for <see cref="ArrayFile.Read"/>.</summary>
public sealed record ReadOptions
{
    /// <summary>The most bytes that an array may take, at 8 for each value. The default is half of the machine's memory.</summary>
    public long MemoryLimit { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>
    /// Whether large float64 NumPy arrays are mapped instead of copied. The mapping lasts until <see cref="DenseArray.Unmap"/>, and the
    /// file must not be changed in place meanwhile.
    /// </summary>
    public bool MapsLargeFiles { get; init; }

    /// <summary>A part of the array to keep. From HDF5, MRC, a grey TIFF or a row-major NumPy file, only that part is read.</summary>
    public AxisRange? Part { get; init; }

    /// <summary>Asks for one of so many even shares of a sparse matrix's entries. Only compressed rows in .npz can give it.</summary>
    internal (int Index, int Count)? RowShare { get; init; }

    /// <summary>Checks a size that a file claims before anything is allocated for it.</summary>
    internal int Admit(ReadOnlySpan<int> shape) => Admit(Shapes.Count(shape), $"an array of {Shapes.Describe(shape)} values");

    /// <summary>A sparse matrix needs memory for each row, however few its entries.</summary>
    internal int AdmitRows(int rows) => Admit(rows, $"a matrix of {rows} rows");

    internal int Admit(double count, string what)
    {
        const double Gibibyte = 1 << 30;
        if (count > Array.MaxLength)
        {
            throw new InsufficientMemoryException($"{what} is past the limit of {Array.MaxLength:N0} values. Use a part of it.");
        }

        return count * sizeof(double) <= MemoryLimit
            ? (int)count
            : throw new InsufficientMemoryException(
                $"{what} needs {count * sizeof(double) / Gibibyte:G3} GiB, past the memory limit of {MemoryLimit / Gibibyte:G3} GiB. " +
                "Raise the limit, or use a part of it.");
    }
}
