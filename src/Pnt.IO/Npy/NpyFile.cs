namespace Pnt.IO;

/// <summary>NumPy's .npy: a header and the raw values.</summary>
internal static class NpyFile
{
    // Below this, a copy is quicker than a mapping's page faults.
    private const int MinMappedValues = 1 << 17;

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(NpyHeader.Magic);

    public static DataArray Read(Source source)
    {
        if (source.Options.Part is not null && Outline(source) is not null)
        {
            source.IsCut = true;
            var (header, type) = Open(source.Stream, source.Stream.Length);
            return RawValues.ReadArray(source.Stream, type, header.Shape, source.Options);
        }

        return Read(source.Stream, source.Stream.Length, source.Options);
    }

    public static ArrayOutline? Outline(Source source)
    {
        NpyHeader header = NpyHeader.Read(source.Stream);
        source.Stream.Position = 0;
        return header.IsFortranOrder || source.Name is not null ? null : new(header.Shape);
    }

    public static IFrameSink Begin(Stream stream, int[] shape)
    {
        NpyHeader.Write(stream, shape);
        return new RawSink(stream);
    }

    /// <summary>Reads an array from a stream of a given length, which need not be seekable.</summary>
    public static DenseArray Read(Stream stream, long length, ReadOptions options)
    {
        var (header, type, count) = Open(stream, length, options);

        // What is about to be reordered or cut is copied anyway.
        bool isKept = options is { MapsLargeFiles: true, Part: null } && !header.IsFortranOrder;
        bool canMap = isKept && type == NumberType.Float64 && count >= MinMappedValues && header.Length % type.Size == 0;
        ReadOnlyMemory<double> values = canMap && stream is FileStream file
            ? new MappedValues(file, header.Length, count).Memory
            : type.ReadDoubles(stream, count);
        return new(header.Shape, header.IsFortranOrder ? Shapes.FromColumnMajor(values, header.Shape) : values)
        {
            IntegerDepth = type.IntegerDepth,
        };
    }

    public static int[] ReadIndices(Stream stream, long length, ReadOptions options)
    {
        var (header, type, count) = Open(stream, length, options);
        return type.Kind == 'f' || (header.IsFortranOrder && header.Shape.Length > 1)
            ? throw NoIndices()
            : type.ReadIndices(stream, count);
    }

    public static Exception NoIndices() => Faults.Damaged("the sparse matrix's indices are not a list of integers");

    /// <summary>Keeps a part of a list. The stream need not be seekable, and is read to its end, for the sake of a checksum.</summary>
    public static T ReadStretch<T>(Stream stream, long length, AxisRange part, ReadOptions options, Func<NumberType, Stream, T> read)
    {
        var (header, type) = Open(stream, length);
        options.Admit(part.Cut(header.Shape));
        byte[] skipped = new byte[1 << 16];
        for (long left = (long)part.Start * type.Size; left > 0; left -= skipped.Length)
        {
            stream.ReadExactly(skipped, 0, (int)Math.Min(left, skipped.Length));
        }

        T values = read(type, stream);
        stream.CopyTo(Stream.Null);
        return values;
    }

    public static string? Write(Stream stream, DenseArray array)
    {
        NpyHeader.Write(stream, array.Shape);
        stream.WriteDoubles(array.Values.Span);
        return null;
    }

    private static (NpyHeader Header, NumberType Type, int Count) Open(Stream stream, long length, ReadOptions options)
    {
        var (header, type) = Open(stream, length);
        return (header, type, options.Admit(header.Shape));
    }

    private static (NpyHeader Header, NumberType Type) Open(Stream stream, long length)
    {
        NpyHeader header = NpyHeader.Read(stream);
        NumberType type = header.RealType();
        double count = Shapes.Count(header.Shape);
        type.RequireRoom(count, length - header.Length);
        if (count * type.Size < length - header.Length)
        {
            throw Faults.Damaged("it has more data than its header describes, as when several arrays are saved to one file");
        }

        return (header, type);
    }
}
