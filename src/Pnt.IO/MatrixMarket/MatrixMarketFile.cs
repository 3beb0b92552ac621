using System.Runtime.InteropServices;
using System.Text;

namespace Pnt.IO;

/// <summary>NIST's Matrix Market text format: a banner, the size, and then either every value or a list of entries.</summary>
internal sealed class MatrixMarketFile(StreamReader reader, Source source)
{
    private const string Banner = "%matrixmarket";
    private const int MaxFields = 3;

    private readonly double[] _fields = new double[MaxFields];
    private int _lineNumber;

    public static bool Matches(ReadOnlySpan<byte> start) =>
        Encoding.UTF8.GetString(start).TrimStart('\uFEFF').TrimStart().Replace("%%", "%", StringComparison.Ordinal)
            .StartsWith(Banner, StringComparison.OrdinalIgnoreCase);

    public static DataArray Read(Source source)
    {
        using var reader = new StreamReader(source.Stream, bufferSize: 1 << 16, leaveOpen: true);
        return new MatrixMarketFile(reader, source).Read();
    }

    private DataArray Read()
    {
        string[] words = [];
        while (words.Length == 0)
        {
            words = (NextLine() ?? throw new EndOfStreamException())
                .ToLowerInvariant()
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        }

        if (words is [_, _, _, "complex", ..])
        {
            throw Faults.Complex();
        }

        if (
            words
                is not [
                    _,
                    "matrix"
                    or "vector",
                    "array"
                    or "coordinate",
                    "real"
                    or "double"
                    or "integer"
                    or "unsigned-integer"
                    or "pattern",
                    "general"
                    or "symmetric"
                    or "hermitian"
                    or "skew-symmetric",
                ]
            || words is [_, _, "array", "pattern", _])
        {
            throw Faults.Damaged($"its banner, {Faults.Quote(string.Join(' ', words[1..]))}, names no known kind of matrix");
        }

        bool isVector = words[1] == "vector";
        bool isArray = words[2] == "array";
        int mirror = words[4] switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };
        ReadOnlySpan<double> size = NextFields((isVector ? 1 : 2) + (isArray ? 0 : 1));
        var (rows, columns) = (Shapes.Axis(size[0]), isVector ? 1 : Shapes.Axis(size[1]));
        if (mirror != 0 && rows != columns)
        {
            throw Faults.Damaged("it claims to be symmetric, but is not square");
        }

        DataArray array = isArray
            ? ReadArray(rows, columns, mirror)
            : ReadEntries(rows, columns, Shapes.Axis(size[^1]), mirror, isVector, isPattern: words[3] == "pattern");
        return NextContent() is null ? array : throw Faults.Damaged($"line {_lineNumber} goes past the number of entries in the header");
    }

    private DenseArray ReadArray(int rows, int columns, int mirror)
    {
        RequireRoom(mirror == 0 ? (double)rows * columns : rows * (rows - 1.0) / 2);
        double[] values = new double[source.Options.Admit([rows, columns])];
        for (int column = 0; column < columns && rows > 0; column++)
        {
            for (int row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1; row < rows; row++)
            {
                double value = values[row * columns + column] = NextFields(1)[0];
                if (mirror != 0)
                {
                    values[column * columns + row] = mirror * value;
                }
            }
        }

        return new([rows, columns], values);
    }

    private SparseArray ReadEntries(int rows, int columns, int count, int mirror, bool isVector, bool isPattern)
    {
        RequireRoom(count);
        source.Options.AdmitRows(rows);
        int capacity = source.Options.Admit(mirror == 0 ? count : 2.0 * count, $"a matrix of {count} entries");
        List<int> entryRows = new(capacity), entryColumns = new(capacity);
        List<double> values = new(capacity);
        for (int entry = 0; entry < count; entry++)
        {
            ReadOnlySpan<double> fields = NextFields((isVector ? 1 : 2) + (isPattern ? 0 : 1));
            var (row, column) = (Index(fields[0], rows), isVector ? 0 : Index(fields[1], columns));
            double value = isPattern ? 1 : fields[^1];
            Add(row, column, value);
            if (mirror != 0 && row != column)
            {
                Add(column, row, mirror * value);
            }
        }

        return SparseArray.FromEntries(
            rows,
            columns,
            CollectionsMarshal.AsSpan(entryRows),
            CollectionsMarshal.AsSpan(entryColumns),
            CollectionsMarshal.AsSpan(values));

        void Add(int row, int column, double value)
        {
            entryRows.Add(row);
            entryColumns.Add(column);
            values.Add(value);
        }
    }

    /// <summary>Each entry takes at least a digit and a line break.</summary>
    private void RequireRoom(double entries)
    {
        if (2 * entries > source.Stream.Length)
        {
            throw Faults.Truncated($"its header promises {entries:N0} entries, but it has only {source.Stream.Length:N0} bytes");
        }
    }

    private int Index(double field, int length) => double.IsInteger(field) && field >= 1 && field <= length
        ? (int)field - 1
        : throw Faults.Damaged($"line {_lineNumber} has index {field}, but indices run from 1 to {length}");

    private ReadOnlySpan<double> NextFields(int count)
    {
        ReadOnlySpan<char> line = NextContent() ?? throw Faults.Truncated($"it ends at line {_lineNumber}, before its last entry");
        int found = 0;
        foreach (Range range in line.SplitAny(" \t"))
        {
            if (!line[range].IsEmpty && (found == count || !NumberText.TryParse(line[range], out _fields[found++])))
            {
                found = -1;
                break;
            }
        }

        return found == count
            ? _fields.AsSpan(0, count)
            : throw Faults.Damaged($"line {_lineNumber} is {Faults.Quote(line)}, where {count} number(s) should be");
    }

    private string? NextContent()
    {
        string? line = NextLine();
        while (line is not null && line.AsSpan().TrimStart() is [] or ['%', ..])
        {
            line = NextLine();
        }

        return line;
    }

    private string? NextLine()
    {
        string? line = reader.ReadLine();
        _lineNumber += line is null ? 0 : 1;
        return line;
    }
}
