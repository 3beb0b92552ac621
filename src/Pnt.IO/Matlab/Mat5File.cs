namespace Pnt.IO;

/// <summary>MATLAB's level 5, which versions 5 to 7 write. The fields of a struct are listed as variables named a.b.</summary>
internal sealed class Mat5File(Source source, Func<Mat5Cursor> open, List<Variable> variables)
{
    public const int HeaderLength = 128;

    private const int MaxDepth = 16;
    private const int Cell = 1, Struct = 2, Text = 4, Sparse = 5, Double = 6, UInt8 = 9, UInt16 = 11, UInt64 = 15, Opaque = 17;
    private const int ComplexFlag = 0x800, LogicalFlag = 0x200;

    // Flags, lengths and names are short, whatever a damaged tag claims.
    private static readonly ReadOptions Short = new() { MemoryLimit = 1 << 26 };

    public static bool Matches(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderLength && start[124..HeaderLength] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static IReadOnlyList<Variable> List(Source source)
    {
        Stream file = source.Stream;
        bool isBigEndian = file.ReadBytes(HeaderLength)[^1] == 'I';
        List<Variable> variables = [];
        for (long next = HeaderLength; next < file.Length;)
        {
            long start = file.Position = next;
            double[] tag = new NumberType('u', 4, isBigEndian).ReadDoubles(file, 2);
            new NumberType('u', 1).RequireRoom(tag[1], file.Length - file.Position);
            next = file.Position + (long)tag[1];
            var reader = new Mat5File(
                source,
                () => new(file, start, (long)tag[1], tag[0] == Mat5Cursor.Compressed, isBigEndian),
                variables);
            reader.ListVariable();
        }

        return variables;
    }

    private static string ToText(ReadOnlySpan<double> codes) => string.Concat(codes.ToArray().Select(code => (char)code)).Split('\0')[0];

    private static int[] ToIndices(double[] values) => Array.ConvertAll(values, int.CreateSaturating);

    private void ListVariable()
    {
        using Mat5Cursor cursor = open();
        ListMatrix(cursor, null, 0);
    }

    /// <summary>Lists the matrix at the cursor, and returns where it ends.</summary>
    private long ListMatrix(Mat5Cursor cursor, string? fieldName, int depth)
    {
        var (type, length, end) = cursor.ReadTag();
        if (type != Mat5Cursor.Matrix || (length > 0 ? cursor.ReadNumbers(Short) : [Double, 0]) is not [double word, _])
        {
            throw Faults.Damaged("a variable is not a matrix");
        }

        long flags = (long)word;
        int kind = (int)(flags & 0xFF);
        int[] shape = length == 0 ? [0, 0] : kind == Opaque ? [] : [.. cursor.ReadNumbers(Short).Select(Shapes.Axis)];
        string ownName = length == 0 ? "" : ToText(cursor.ReadNumbers(Short));
        string name = fieldName ?? ownName;
        long content = cursor.Position;
        if (kind == Struct && Shapes.Count(shape) == 1 && depth < MaxDepth)
        {
            ListFields(cursor, name, end, depth);
        }
        else if (name.Length > 0)
        {
            variables.Add(kind switch
            {
                _ when length == 0 => new(name, shape, () => new DenseArray(shape, default)),
                >= Sparse and <= UInt64 when (flags & ComplexFlag) != 0 => Variable.Unusable(name, shape, "complex"),
                Sparse => new(name, shape, () => ReadAt(content, at => ReadSparse(at, shape, (flags & LogicalFlag) != 0)))
                {
                    Kind = "sparse",
                },
                >= Double and <= UInt64 => new(name, shape, () => ReadAt(content, at => ReadDense(at, shape, kind))),
                _ => Variable.Unusable(
                    name,
                    shape,
                    kind switch
                    {
                        Cell => "a cell array",
                        Struct => "an array of structs",
                        Text => "text",
                        _ => "an object",
                    }),
            });
        }

        return end;
    }

    private void ListFields(Mat5Cursor cursor, string name, long end, int depth)
    {
        int width = cursor.ReadNumbers(Short) is [>= 1 and <= 4096 and double given]
            ? (int)given
            : throw Faults.Damaged("a struct has no field names");
        foreach (double[] field in cursor.ReadNumbers(Short).Chunk(width))
        {
            long fieldEnd = ListMatrix(cursor, $"{name}.{ToText(field)}", depth + 1);
            cursor.SkipTo(
                fieldEnd >= cursor.Position && fieldEnd <= end ? fieldEnd : throw Faults.Damaged("a field does not fit its struct"));
        }
    }

    private DataArray ReadAt(long position, Func<Mat5Cursor, DataArray> read)
    {
        using Mat5Cursor cursor = open();
        cursor.SkipTo(position);
        DataArray array = read(cursor);
        cursor.Verify();
        return array;
    }

    private DenseArray ReadDense(Mat5Cursor cursor, int[] shape, int kind)
    {
        double[] values = cursor.ReadNumbers(source.Options);
        return values.Length == Shapes.Count(shape)
            ? new(shape, Shapes.FromColumnMajor(values, shape)) { IntegerDepth = kind switch { UInt8 => 8, UInt16 => 16, _ => 0 } }
            : throw Faults.Damaged($"{values.Length} values do not fill the shape {Shapes.Describe(shape)}");
    }

    private SparseArray ReadSparse(Mat5Cursor cursor, int[] shape, bool isLogical)
    {
        int[] rows = ToIndices(cursor.ReadNumbers(source.Options));
        int[] starts = ToIndices(cursor.ReadNumbers(source.Options));
        double[] values = cursor.ReadNumbers(source.Options, isLogical ? starts.LastOrDefault() : -1);
        return shape.Length == 2
            ? SparseArray.FromColumns(source.Options.AdmitRows(shape[0]), shape[1], starts, rows, values)
            : throw Faults.Damaged("a sparse matrix does not have two axes");
    }
}
