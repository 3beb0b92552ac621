using System.Text;

namespace Pnt.IO;

/// <summary>MATLAB's level 4: for each matrix, five integers, a name and the values by columns.</summary>
internal static class Mat4File
{
    private const int HeaderLength = 20;
    private const int LongestName = 1024;
    private const int Text = 1, Sparse = 2;

    private static readonly (char Kind, int Size)[] Types = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];

    public static bool Matches(ReadOnlySpan<byte> start) => start.Length > HeaderLength && Header.Parse(start[..HeaderLength]) is not null;

    public static IReadOnlyList<Variable> List(Source source)
    {
        Stream stream = source.Stream;
        List<Variable> variables = [];
        while (stream.Position < stream.Length)
        {
            Header header = Header.Parse(stream.ReadBytes(HeaderLength)) ?? throw Faults.Damaged("a matrix's header makes no sense");
            string name = Encoding.Latin1.GetString(stream.ReadBytes(header.NameLength)).TrimEnd('\0');
            long start = stream.Position;
            int[] shape = [header.Rows, header.Columns];
            double count = Shapes.Count(shape) * (header.IsComplex ? 2 : 1);
            header.Type.RequireRoom(count, stream.Length - start);
            DenseArray Read()
            {
                stream.Position = start;
                return new(shape, Shapes.FromColumnMajor(header.Type.ReadDoubles(stream, source.Options.Admit(shape)), shape));
            }

            variables.Add(
                header.Form == Text ? Variable.Unusable(name, shape, "text")
                : header.IsComplex || (header.Form == Sparse && header.Columns == 4) ? Variable.Unusable(name, shape, "complex")
                : header.Form == Sparse ? DescribeSparse(name, Read(), source.Options)
                : new(name, shape, Read));
            stream.Position = start + (long)count * header.Type.Size;
        }

        return variables;
    }

    /// <summary>Each row is an entry's row, column and value; a last row gives the shape.</summary>
    private static Variable DescribeSparse(string name, DenseArray table, ReadOptions options)
    {
        if (table.Shape is not [> 0, 3])
        {
            throw Faults.Damaged("a sparse matrix is not a table of entries");
        }

        var (rows, columns) = (Shapes.Axis(table.Values.Span[^3]), Shapes.Axis(table.Values.Span[^2]));
        double[] Column(int index) => [.. Enumerable.Range(0, table.Shape[0] - 1).Select(entry => table.Values.Span[3 * entry + index])];
        int[] Indices(int index) => Array.ConvertAll(Column(index), value => Shapes.Axis(value) - 1);
        return new(name, [rows, columns], () =>
            SparseArray.FromEntries(options.AdmitRows(rows), columns, Indices(0), Indices(1), Column(2)))
        {
            Kind = "sparse",
        };
    }

    private sealed record Header(NumberType Type, int Form, int Rows, int Columns, bool IsComplex, int NameLength)
    {
        /// <summary>The first integer's decimal digits are the byte order, a zero, the type and the form.</summary>
        public static Header? Parse(ReadOnlySpan<byte> bytes)
        {
            bool isBigEndian = bytes[3] != 0;
            Span<int> fields = stackalloc int[5];
            new NumberType('i', 4, isBigEndian).Convert(bytes.ToArray(), fields);
            int code = fields[0] - (isBigEndian ? 1000 : 0);
            return
                code >= 0
                && code / 10 < Types.Length
                && code % 10 <= Sparse
                && fields is [_, >= 0, >= 0, 0 or 1, > 0 and <= LongestName]
                ? new(
                    new(Types[code / 10].Kind, Types[code / 10].Size, isBigEndian),
                    code % 10,
                    fields[1],
                    fields[2],
                    fields[3] == 1,
                    fields[4])
                : null;
        }
    }
}
