namespace Pnt.IO;

/// <summary>
/// Writes 32-bit float TIFF, with a page for each frame of a stack. All the pixels lie together after the first directory, as ImageJ
/// expects, and the other directories follow them.
/// </summary>
internal sealed class TiffWriter : IFrameSink
{
    // Plain TIFF has 32-bit offsets, and some readers take them as signed.
    private const long LargestPlainBytes = 2_000_000_000, BytesPerDirectory = 256;

    // Readers hold a row in one array of bytes, and it may have three colours.
    private const int WidestRow = 1 << 27;
    private const int StripBytes = 1 << 20;

    private readonly Stream _stream;
    private readonly Metadata _metadata;
    private readonly int _height, _width, _samples;
    private readonly long _pageCount, _firstPixel;
    private readonly bool _isBig;
    private long _written;

    private TiffWriter(Stream stream, int[] shape, bool isColor, Metadata metadata)
    {
        _stream = stream;
        _samples = isColor ? Channels.Color : 1;
        (_height, _width) = isColor ? (shape[^3], shape[^2]) : (shape[^2], shape[^1]);
        _pageCount = (long)Shapes.Count(shape) / _height / _width / _samples;
        _isBig = _pageCount * (PageBytes + BytesPerDirectory) > LargestPlainBytes;
        _metadata = metadata;
        string description = Describe(shape, isColor);
        TiffFields FirstAt(long pixels)
        {
            TiffFields fields = FieldsOf(pixels);
            fields.SetText(Tag.Description, description);
            return fields;
        }

        // The pixels begin at a multiple of their size, so that they can be mapped.
        byte[] header = FirstAt(0).Header;
        _firstPixel = (header.Length + FirstAt(0).Length + 15) & -16;
        byte[] start = [.. header, .. FirstAt(_firstPixel).Encode(header.Length, _pageCount > 1 ? EndOfPixels : 0)];
        stream.Write([.. start, .. new byte[_firstPixel - start.Length]]);
    }

    private long RowBytes => (long)_width * _samples * sizeof(float);

    private long PageBytes => _height * RowBytes;

    private long EndOfPixels => _firstPixel + _pageCount * PageBytes;

    public static string? Objection(int[] shape)
    {
        if (shape.Length < 2 || shape.Contains(0))
        {
            return $"a TIFF holds pictures, and this array's shape is {Shapes.Describe(shape)}. Write it as .npy or .csv instead.";
        }

        int width = shape is [_, .., int columns, Channels.Color] ? columns : shape[^1];
        return width <= WidestRow ? null : $"a TIFF's rows can have at most {WidestRow:N0} pixels. Write it as .npy instead.";
    }

    /// <summary>Rows × columns × 3 is colour, as it is for PNG, unless its last axis is known to be the columns.</summary>
    public static IFrameSink Begin(Stream stream, int[] shape, bool isColor, Metadata metadata) =>
        new TiffWriter(stream, shape, isColor || (shape is [_, _, Channels.Color] && metadata.Axes is not [.., 'X']), metadata);

    public static string? Write(Stream stream, DenseArray array)
    {
        using IFrameSink writer = Begin(stream, array.Shape.ToArray(), array.IsColor, array.Metadata);
        writer.Append(array.Values.Span);
        return null;
    }

    public void Append(ReadOnlySpan<double> values)
    {
        _stream.WriteSingles(values);
        _written += (long)values.Length * sizeof(float);
        if (_written < _pageCount * PageBytes || values.IsEmpty)
        {
            return;
        }

        for (long page = 1, at = EndOfPixels; page < _pageCount; page++)
        {
            TiffFields fields = FieldsOf(_firstPixel + page * PageBytes);
            _stream.Write(fields.Encode(at, page + 1 < _pageCount ? at + fields.Length : 0));
            at += fields.Length;
        }
    }

    public void Dispose()
    {
    }

    /// <summary>In the dialect that the array came in, wherever that can say what its axes are.</summary>
    private string Describe(int[] shape, bool isColor)
    {
        string? axes = _metadata.Axes?.Length == shape.Length ? _metadata.Axes : null;

        // ImageJ has no colour in floating point, but reads OME's.
        bool isOme = _metadata.Dialect == TiffDialect.Ome || (_metadata.Dialect == TiffDialect.ImageJ && isColor);
        if (isOme && axes?.EndsWith(isColor ? "YXS" : "YX", StringComparison.Ordinal) == true)
        {
            Calibration sizes = _metadata.Dialect == TiffDialect.Ome ? _metadata.Calibration : _metadata.Calibration.InMicrons;
            return OmeText.Write(shape, axes, _metadata with { Calibration = sizes });
        }

        bool isInOrder = axes is null ? shape.Length <= 3 : axes == string.Concat(ImageJText.Order.Where(axes.Contains));
        return _metadata.Dialect == TiffDialect.ImageJ && !isColor && isInOrder
            ? ImageJText.Write(shape, axes ?? "", _metadata)
            : ShapeText.Write(shape, _metadata with { Axes = axes });
    }

    private TiffFields FieldsOf(long pixels)
    {
        const int Float = 3, NoUnit = 1, Inch = 2, Centimetre = 3;
        int rows = (int)Math.Clamp(StripBytes / RowBytes, 1, _height);
        long[] starts = [.. Enumerable.Range(0, (_height - 1) / rows + 1).Select(strip => strip * RowBytes * rows)];
        TiffFields fields = new(_isBig);
        fields.SetLong(Tag.Width, _width);
        fields.SetLong(Tag.Height, _height);
        fields.SetLong(Tag.RowsPerStrip, rows);
        fields.SetShorts(Tag.Samples, _samples);
        fields.SetShorts(Tag.Bits, [.. Enumerable.Repeat(8 * sizeof(float), _samples)]);
        fields.SetShorts(Tag.SampleFormat, [.. Enumerable.Repeat(Float, _samples)]);
        fields.SetShorts(Tag.Compression, TiffCodecs.None);
        fields.SetShorts(Tag.Photometric, _samples > 1 ? TiffPage.Rgb : TiffPage.BlackAtZero);
        fields.SetOffsets(Tag.StripOffsets, Array.ConvertAll(starts, start => pixels + start));
        fields.SetOffsets(Tag.StripBytes, Array.ConvertAll(starts, start => Math.Min(rows * RowBytes, PageBytes - start)));
        if (_metadata.Calibration is { X: { } x, Y: var y, Unit: var unit })
        {
            fields.SetFraction(Tag.XResolution, 1 / x);
            fields.SetFraction(Tag.YResolution, 1 / (y ?? x));
            fields.SetShorts(Tag.ResolutionUnit, unit switch { Calibration.Inch => Inch, "cm" => Centimetre, _ => NoUnit });
        }

        return fields;
    }
}
