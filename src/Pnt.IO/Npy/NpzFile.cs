using System.IO.Compression;
using System.Text;

namespace Pnt.IO;

/// <summary>NumPy's .npz, a zip of .npy files, and the sparse matrices that SciPy saves as one.</summary>
internal sealed class NpzFile(ZipArchive zip, Source source)
{
    private const string Extension = ".npy";

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith("PK\x03\x04"u8) || start.StartsWith("PK\x05\x06"u8);

    public static IReadOnlyList<Variable> List(Source source)
    {
        try
        {
            return new NpzFile(source.Own(new ZipArchive(source.Stream, ZipArchiveMode.Read, leaveOpen: true)), source).List();
        }
        catch (InvalidDataException)
        {
            throw Faults.Truncated("the zip archive's table of contents is missing or damaged");
        }
    }

    private Variable[] List()
    {
        if (zip.GetEntry("xl/workbook.xml") is not null || zip.GetEntry("content.xml") is not null)
        {
            throw Faults.Refused("it is a spreadsheet's own format. Save the sheet as CSV.");
        }

        if (source.Name is null && Has("format") && Has("shape") && Has("data"))
        {
            return [new("matrix", [.. Values("shape").Values.ToArray().Select(Shapes.Axis)], ReadSparse) { Kind = "sparse" }];
        }

        return [.. zip.Entries
            .Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal))
            .Select(entry => entry.FullName[..^Extension.Length])
            .Select(name => new Variable(name, ShapeOf(name), () => Values(name)))];
    }

    private SparseArray ReadSparse()
    {
        string format = Member("format", (stream, _) =>
        {
            const int LongestName = 16;
            NpyHeader.Read(stream);
            byte[] name = new byte[LongestName];
            stream.ReadAtLeast(name, name.Length, throwOnEndOfStream: false);
            return Encoding.ASCII.GetString(name).Replace("\0", "", StringComparison.Ordinal);
        });
        if (format is not ("csr" or "csc" or "coo" or "dia" or "bsr"))
        {
            throw Faults.Refused($"it is a sparse matrix in SciPy's {Faults.Quote(format)} layout. Save it again after calling .tocsr().");
        }

        if (Values("shape").Values.Span is not [double height, double width])
        {
            throw Faults.Refused("the sparse array does not have two axes. Save a matrix.");
        }

        var (rows, columns) = (Shapes.Axis(height), Shapes.Axis(width));
        source.Options.AdmitRows(rows);
        if (format == "csr" && source.Options.RowShare is { } share)
        {
            return SparseArray.ShareOfRows(rows, columns, Indices("indptr"), share, (first, count) => (
                Stretch("indices", first, count, (type, stream) =>
                    type.Kind == 'f' ? throw NpyFile.NoIndices() : type.ReadIndices(stream, count)),
                Stretch("data", first, count, (type, stream) => type.ReadDoubles(stream, count))));
        }

        DenseArray data = Values("data");
        ReadOnlyMemory<double> values = data.Values;
        if (format == "coo")
        {
            int[] both = Has("coords") ? Indices("coords") : [.. Indices("row"), .. Indices("col")];
            return SparseArray.FromEntries(rows, columns, both.AsSpan(0, both.Length / 2), both.AsSpan(both.Length / 2), values.Span);
        }

        return format switch
        {
            "csr" => SparseArray.FromRows(rows, columns, Indices("indptr"), Indices("indices"), values),
            "csc" => SparseArray.FromColumns(rows, columns, Indices("indptr"), Indices("indices"), values.Span),
            "dia" => SparseArray.FromDiagonals(rows, columns, Indices("offsets"), data),
            _ => SparseArray.FromBlocks(rows, columns, Indices("indptr"), Indices("indices"), data),
        };
    }

    private bool Has(string name) => zip.GetEntry(name + Extension) is not null;

    private int[] ShapeOf(string name)
    {
        using Stream stream = zip.GetEntry(name + Extension)!.Open();
        return NpyHeader.Read(stream).Shape;
    }

    private DenseArray Values(string name) => Member(name, (stream, length) => NpyFile.Read(stream, length, source.Options));

    private int[] Indices(string name) => Member(name, (stream, length) => NpyFile.ReadIndices(stream, length, source.Options));

    private T Stretch<T>(string name, int first, int count, Func<NumberType, Stream, T> read) =>
        Member(name, (stream, length) => NpyFile.ReadStretch(stream, length, new(0, first, count), source.Options, read));

    private T Member<T>(string name, Func<Stream, long, T> read)
    {
        ZipArchiveEntry entry = zip.GetEntry(name + Extension) ?? throw Faults.Damaged($"the sparse matrix has no '{name}' part");
        if (entry.Length > Streams.MaxDeflateRatio * (double)Math.Min(entry.CompressedLength, source.Stream.Length))
        {
            throw Faults.Truncated($"{Faults.Quote(name)} claims more data than the archive can hold");
        }

        using Stream content = entry.Open();
        using var stream = new ChecksumStream(content);
        T value = read(stream, entry.Length);
        return stream.Checksum == entry.Crc32 ? value : throw Faults.Damaged($"the checksum of {Faults.Quote(name)} is wrong");
    }
}
