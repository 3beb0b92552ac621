namespace Pnt.IO;

/// <summary>A sparse matrix in compressed rows (CSR). Within a row the order is free, and repeated entries add up.</summary>
public sealed class SparseArray : DataArray
{
    private SparseArray(int rows, int columns, int[] rowStarts, ReadOnlyMemory<int> columnIndices, ReadOnlyMemory<double> values)
        : base([rows, columns])
    {
        RowStarts = rowStarts;
        ColumnIndices = columnIndices;
        Values = values;
    }

    /// <summary>Where each row's entries start, and then the number of entries.</summary>
    public ReadOnlyMemory<int> RowStarts { get; }

    /// <summary>Each entry's column, from 0.</summary>
    public ReadOnlyMemory<int> ColumnIndices { get; }

    /// <summary>Each entry's value.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>If these are only a share of a matrix's rows, the first one's index and the number of all.</summary>
    internal (int FirstRow, int AllRows)? Place { get; private set; }

    /// <inheritdoc/>
    /// <exception cref="InsufficientMemoryException">The full matrix is too large.</exception>
    public override DenseArray ToDense()
    {
        double[] values = new double[new ReadOptions().Admit(Shape)];
        for (int row = 0; row < Shape[0]; row++)
        {
            for (int i = RowStarts.Span[row]; i < RowStarts.Span[row + 1]; i++)
            {
                values[row * Shape[1] + ColumnIndices.Span[i]] += Values.Span[i];
            }
        }

        return new(Shape, values) { Notes = Notes };
    }

    internal static SparseArray FromRows(int rows, int columns, int[] starts, ReadOnlyMemory<int> indices, ReadOnlyMemory<double> values)
    {
        int count = CheckStarts(starts, rows, Math.Min(indices.Length, values.Length));
        CheckIndices(indices.Span[..count], columns);
        return new(rows, columns, starts, indices[..count], values[..count]);
    }

    /// <summary>
    /// One of so many shares of compressed rows, which have about as many entries each. Only its own are asked for, by the first and their
    /// number.
    /// </summary>
    internal static SparseArray ShareOfRows(
        int rows, int columns, int[] starts, (int Index, int Count) share, Func<int, int, (int[] Indices, double[] Values)> entries)
    {
        int count = CheckStarts(starts, rows, int.MaxValue);
        int RowOf(int index) => index == share.Count ? rows : Array.FindIndex(starts, start => start >= (long)count * index / share.Count);
        int first = RowOf(share.Index), end = RowOf(share.Index + 1);
        var (indices, values) = entries(starts[first], starts[end] - starts[first]);
        int[] ownStarts = [.. starts[first..(end + 1)].Select(start => start - starts[first])];
        SparseArray own = FromRows(end - first, columns, ownStarts, indices, values);
        own.Place = (first, rows);
        return own;
    }

    /// <summary>The same out of this matrix, unless it is such a share already.</summary>
    internal SparseArray ShareOfRows((int Index, int Count) share) => Place is not null ? this : ShareOfRows(
        Shape[0],
        Shape[1],
        RowStarts.ToArray(),
        share,
        (first, count) => (ColumnIndices.Slice(first, count).ToArray(), Values.Slice(first, count).ToArray()));

    internal static SparseArray FromColumns(int rows, int columns, int[] starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        int count = CheckStarts(starts, columns, Math.Min(indices.Length, values.Length));
        int[] entryColumns = new int[count];
        for (int column = 0; column < columns; column++)
        {
            entryColumns.AsSpan(starts[column]..starts[column + 1]).Fill(column);
        }

        return FromEntries(rows, columns, indices[..count], entryColumns, values[..count]);
    }

    internal static SparseArray FromEntries(
        int rows, int columns, ReadOnlySpan<int> entryRows, ReadOnlySpan<int> entryColumns, ReadOnlySpan<double> entryValues)
    {
        if (entryRows.Length != entryValues.Length || entryColumns.Length != entryValues.Length)
        {
            throw Faults.Damaged("the sparse matrix has different numbers of indices and values");
        }

        CheckIndices(entryRows, rows);
        CheckIndices(entryColumns, columns);
        int[] starts = new int[rows + 1];
        foreach (int row in entryRows)
        {
            starts[row]++;
        }

        for (int row = 0; row < rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        // Each count is now its row's end, and filling backwards leaves it at the row's start.
        int[] indices = new int[entryValues.Length];
        double[] values = new double[entryValues.Length];
        for (int i = entryValues.Length - 1; i >= 0; i--)
        {
            int place = --starts[entryRows[i]];
            (indices[place], values[place]) = (entryColumns[i], entryValues[i]);
        }

        return new(rows, columns, starts, indices, values);
    }

    /// <summary>Each row of the data is a diagonal, by the matrix's columns. What would lie outside the matrix is padding.</summary>
    internal static SparseArray FromDiagonals(int rows, int columns, int[] offsets, DenseArray data)
    {
        int length = data.Shape is [int count, int width] && count == offsets.Length
            ? width
            : throw Faults.Damaged("the sparse matrix has different numbers of diagonals and offsets");
        ReadOnlySpan<double> stored = data.Values.Span;
        int[] entryRows = new int[stored.Length], entryColumns = new int[stored.Length];
        double[] values = new double[stored.Length];
        int kept = 0;
        for (int i = 0; i < stored.Length; i++)
        {
            long row = i % length - (long)offsets[i / length];
            if (row >= 0 && row < rows && i % length < columns && stored[i] != 0)
            {
                entryRows[kept] = (int)row;
                entryColumns[kept] = i % length;
                values[kept++] = stored[i];
            }
        }

        return FromEntries(rows, columns, entryRows.AsSpan(0, kept), entryColumns.AsSpan(0, kept), values.AsSpan(0, kept));
    }

    /// <summary>Compressed rows whose entries are dense blocks.</summary>
    internal static SparseArray FromBlocks(int rows, int columns, int[] starts, int[] indices, DenseArray data)
    {
        if (data.Shape is not [int blocks, > 0 and int height, > 0 and int width] || rows % height != 0 || columns % width != 0)
        {
            throw Faults.Damaged("the sparse matrix's blocks do not tile its shape");
        }

        int count = CheckStarts(starts, rows / height, Math.Min(indices.Length, blocks));
        CheckIndices(indices.AsSpan(0, count), columns / width);
        int[] entryRows = new int[count * height * width], entryColumns = new int[entryRows.Length];
        for (int i = 0, blockRow = 0; i < entryRows.Length; i++)
        {
            int block = i / width / height;
            while (starts[blockRow + 1] <= block)
            {
                blockRow++;
            }

            entryRows[i] = blockRow * height + i / width % height;
            entryColumns[i] = indices[block] * width + i % width;
        }

        return FromEntries(rows, columns, entryRows, entryColumns, data.Values.Span[..entryRows.Length]);
    }

    private static int CheckStarts(ReadOnlySpan<int> starts, int lines, int available)
    {
        bool isValid = starts.Length == lines + 1L && starts[0] == 0 && starts[^1] <= available;
        for (int i = 1; i < starts.Length && isValid; i++)
        {
            isValid = starts[i] >= starts[i - 1];
        }

        return isValid ? starts[^1] : throw Faults.Damaged("the sparse matrix's index pointers do not match its shape and entries");
    }

    private static void CheckIndices(ReadOnlySpan<int> indices, int length)
    {
        if (length == 0 ? !indices.IsEmpty : indices.ContainsAnyExceptInRange(0, length - 1))
        {
            throw Faults.Damaged("the sparse matrix has an entry outside its shape");
        }
    }
}
