using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Pnt.IO;

/// <summary>An image that fpack has stored as a table with a row for each tile, by section 10 of the FITS standard 4.0.</summary>
internal sealed partial class FitsTiles
{
    // Quantized floats keep these integers for NaN, unless another is named, and for an exact zero.
    private const double UsualBlank = -2147483647, ExactZero = -2147483646;
    private const int RandomCount = 10_000, RandomStarts = 500;

    private static readonly Lazy<float[]> Randoms = new(MakeRandoms);

    private readonly Source _source;
    private readonly FitsHeader _header;
    private readonly NumberType _type;
    private readonly Dictionary<string, (int Offset, string Form)> _columns = [];
    private readonly long _table;
    private readonly int _rowBytes, _rowCount;

    /// <summary>The stream is at the table, and has room for it.</summary>
    public FitsTiles(Source source, FitsHeader header)
    {
        _source = source;
        _header = header;
        _type = header.Type("Z");
        _table = source.Stream.Position;
        (_rowCount, _rowBytes) = header.Shape() is [int rows, int bytes] ? (rows, bytes) : throw Faults.Damaged("its tiles are no table");
        double offset = 0;
        for (int field = 1; field <= header.Number("TFIELDS"); field++)
        {
            Match form = Form().Match(header[$"TFORM{field}"] ?? "");
            if (!form.Success || offset + SizeOf(form.Groups[1].Value[0]) > _rowBytes)
            {
                throw Faults.Damaged($"column {field} of its table of tiles has an impossible format");
            }

            _columns[header[$"TTYPE{field}"]?.ToUpperInvariant() ?? ""] = ((int)offset, form.Groups[1].Value);
            offset += SizeOf(form.Groups[1].Value[0]);
        }
    }

    private string? Dither => _header["ZQUANTIZ"] is ("SUBTRACTIVE_DITHER_1" or "SUBTRACTIVE_DITHER_2") and string name ? name : null;

    public double[] Read()
    {
        int[] shape = _header.Shape("Z");
        int[] tile = [.. shape.Select((length, axis) =>
            Math.Min(Shapes.Axis(_header.Number($"ZTILE{shape.Length - axis}", axis == shape.Length - 1 ? length : 1)), length))];
        Box whole = Box.Whole(shape);
        if (Shapes.Count(whole.GridOf(tile).Shape) != _rowCount ||
            Shapes.Count(shape) > (double)Streams.MaxDeflateRatio * _source.Stream.Length)
        {
            throw Faults.Damaged($"its {_rowCount:N0} tiles cannot hold an image of {Shapes.Describe(shape)}");
        }

        double[] values = HugePages.Array<double>(_source.Options.Admit(shape)), buffer = new double[(int)Shapes.Count(tile)];
        foreach (var (index, box) in whole.Tiles(tile).Select(box => box.Within(whole)).Index())
        {
            Span<double> pixels = buffer.AsSpan(0, (int)Shapes.Count(box.Shape));
            ReadTile(index, _source.Stream.ReadAt(_table + (long)index * _rowBytes, _rowBytes), pixels);
            box.Paste(MemoryMarshal.AsBytes(pixels), NumberType.Float64, whole, values);
        }

        return values;
    }

    private static int SizeOf(char letter) => letter switch { 'B' => 1, 'I' => 2, 'J' or 'E' => 4, 'Q' => 16, _ => 8 };

    private static NumberType TypeOf(char letter) => new(letter is 'E' or 'D' ? 'f' : letter == 'B' ? 'u' : 'i', SizeOf(letter), true);

    /// <summary>Park and Miller's generator, in single precision as the standard has it.</summary>
    private static float[] MakeRandoms()
    {
        float[] randoms = new float[RandomCount];
        long seed = 1;
        for (int i = 0; i < randoms.Length; i++)
        {
            seed = seed * 16807 % int.MaxValue;
            randoms[i] = (float)((double)seed / int.MaxValue);
        }

        return randoms;
    }

    private static void Convert(byte[] bytes, NumberType type, Span<double> pixels) =>
        type.Convert(
            bytes.Length == (long)pixels.Length * type.Size ? bytes : throw Faults.Truncated("a tile of pixels is incomplete"), pixels);

    /// <summary>Old files hold every integer in four bytes, so the size of a value is taken from that of the tile.</summary>
    private static void Gunzip(byte[] packed, NumberType type, bool isShuffled, Span<double> pixels)
    {
        byte[] bytes = new byte[Shapes.Axis((double)pixels.Length * Math.Max(type.Size, sizeof(int)))];
        bytes = bytes[..Unpacking.Gzip(packed, bytes)];
        type = type.Size < sizeof(int) && bytes.Length == (long)pixels.Length * sizeof(int) ? TypeOf('J') : type;
        if (isShuffled)
        {
            Unpacking.Unshuffle([.. bytes], type.Size, bytes);
        }

        Convert(bytes, type, pixels);
    }

    [GeneratedRegex("^1?([PQ][BIJKED]|[BIJKED])")]
    private static partial Regex Form();

    private void ReadTile(int index, byte[] row, Span<double> pixels)
    {
        // A tile that could not be quantized is stored as it is.
        byte[] packed = Heap("COMPRESSED_DATA", row);
        if (packed.Length == 0)
        {
            if (Heap("GZIP_COMPRESSED_DATA", row) is [_, ..] gzipped)
            {
                Gunzip(gzipped, _type, isShuffled: false, pixels);
            }
            else
            {
                Convert(Heap("UNCOMPRESSED_DATA", row), _type, pixels);
            }

            return;
        }

        double? scale = _type.Kind == 'f' && _header["ZQUANTIZ"] != "NONE" ? Cell("ZSCALE", row) : null;
        NumberType stored = scale is null ? _type : TypeOf('J');
        switch (_header["ZCMPTYPE"])
        {
            case "RICE_1" or "RICE_ONE" when stored.Kind != 'f':
                Rice.Decode(packed, Parameter("BYTEPIX", 4), Parameter("BLOCKSIZE", 32), pixels);
                break;
            case "GZIP_1" or "GZIP_2":
                Gunzip(packed, stored, isShuffled: _header["ZCMPTYPE"] == "GZIP_2", pixels);
                break;
            case "NOCOMPRESS":
                Convert(packed, stored, pixels);
                break;
            case var other:
                throw Faults.Refused(
                    $"its tiles are compressed by {Faults.Quote(other)}, which cannot be read. Unpack it first, with funpack.");
        }

        if (scale is { } step)
        {
            Restore(index, step, Cell("ZZERO", row) ?? 0, Cell("ZBLANK", row) ?? UsualBlank, pixels);
        }
        else if (Cell("ZBLANK", row) is { } blank && stored.Kind != 'f')
        {
            pixels.Replace(blank, double.NaN);
        }
    }

    /// <summary>Turns integers back into floats, less the random numbers that were added before they were rounded.</summary>
    private void Restore(int tile, double scale, double zero, double blank, Span<double> pixels)
    {
        float[] randoms = Randoms.Value;
        bool isDithered = Dither is not null, keepsZeros = Dither == "SUBTRACTIVE_DITHER_2";
        int seed = (int)((tile + (long)Shapes.Axis(_header.Number("ZDITHER0", 1)) + RandomCount - 1) % RandomCount);
        for (int i = 0, next = (int)(randoms[seed] * RandomStarts); i < pixels.Length; i++)
        {
            double value = pixels[i] == blank ? double.NaN
                : keepsZeros && pixels[i] == ExactZero ? 0
                : (isDithered ? pixels[i] - randoms[next] + 0.5 : pixels[i]) * scale + zero;
            pixels[i] = _type.Size == sizeof(float) ? (float)value : value;
            if (++next == RandomCount)
            {
                seed = (seed + 1) % RandomCount;
                next = (int)(randoms[seed] * RandomStarts);
            }
        }
    }

    /// <summary>A number that each tile has for itself, or that the header has for all.</summary>
    private double? Cell(string name, byte[] row) => _columns.TryGetValue(name, out var column) && column.Form is [char letter]
        ? TypeOf(letter).First<double>(row.AsSpan(column.Offset))
        : _header[name] is null ? null : _header.Number(name);

    private byte[] Heap(string name, byte[] row)
    {
        if (!_columns.TryGetValue(name, out var column) || column.Form is not [char pointer, char letter])
        {
            return [];
        }

        NumberType word = new('u', SizeOf(pointer) / 2, IsBigEndian: true);
        double count = word.First<double>(row.AsSpan(column.Offset)), offset = word.First<double>(row.AsSpan(column.Offset + word.Size));
        return _source.Stream.ReadAt(_table + _header.Number("THEAP", (double)_rowBytes * _rowCount) + offset, count * SizeOf(letter));
    }

    private int Parameter(string name, int fallback)
    {
        for (int i = 1; _header[$"ZNAME{i}"] is { } given; i++)
        {
            if (given.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return Shapes.Axis(_header.Number($"ZVAL{i}"));
            }
        }

        return fallback;
    }
}
