using System.Runtime.InteropServices;

namespace Pnt.IO;

/// <summary>FITS images. Axes are in NumPy's order, as Astropy shows them, so row 0 is the first one stored.</summary>
internal static class FitsFile
{
    // FITS stores unsigned integers as signed ones, less half their range.
    private const double HalfOf16Bits = 32768, HalfOf64Bits = 1UL << 63;

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith("SIMPLE  ="u8);

    /// <summary>An image answers to its number, to its name in any case, and to NAME,VERSION.</summary>
    public static IReadOnlyList<Variable> List(Source source)
    {
        Stream stream = source.Stream;
        List<Variable> variables = [];
        HashSet<string> names = [];
        FitsHeader? inherited = null;
        for (int index = 0; index == 0 || StartsExtension(stream); index++)
        {
            FitsHeader header = new(stream);
            NumberType type = header.Type();
            double count = header.Shape() is [_, ..] stored ? Shapes.Count(stored) + header.Number("PCOUNT", 0) : 0;
            long start = stream.Position;
            type.RequireRoom(count >= 0 ? count : throw Faults.Damaged("its header has an impossible PCOUNT"), stream.Length - start);
            FitsHeader? primary = inherited;
            inherited = index == 0 && count == 0 ? header : inherited;
            if (header.IsCompressed || (count > 0 && header["XTENSION"] is null or "IMAGE"))
            {
                string name = header["EXTNAME"] ?? "", version = $"{name},{header["EXTVER"] ?? "1"}";
                int[] shape = header.Shape(header.IsCompressed ? "Z" : "");
                variables.Add(new(name.Length > 0 && names.Add(name) ? name : $"{index}", shape, () => Read(source, start, header, primary))
                {
                    Aliases = [$"{index}", name is "" && index == 0 ? "PRIMARY" : name, version],
                    Kind = header["EXTVER"] is null || name.Length == 0 ? null : Faults.Quote(version),
                });
            }

            stream.Position = start + ((long)count * type.Size + FitsHeader.Block - 1) / FitsHeader.Block * FitsHeader.Block;
        }

        return variables.Count > 0 ? variables : throw Faults.Refused("it holds no image. Save a table as CSV instead.");
    }

    private static bool StartsExtension(Stream stream)
    {
        ReadOnlySpan<byte> keyword = "XTENSION"u8;
        long position = stream.Position;
        bool starts = stream.Length - position >= keyword.Length && keyword.SequenceEqual(stream.ReadBytes(keyword.Length));
        stream.Position = position;
        return starts;
    }

    private static DenseArray Read(Source source, long start, FitsHeader header, FitsHeader? primary)
    {
        string prefix = header.IsCompressed ? "Z" : "";
        NumberType type = header.Type(prefix);
        int[] shape = header.Shape(prefix);
        double scale = header.Number("BSCALE", 1), zero = header.Number("BZERO", 0);
        double blank = type.Kind == 'f' ? double.NaN : header.Number("BLANK", double.NaN);
        source.Stream.Position = start;
        double[] values;
        if ((type.Kind, type.Size, zero, header.IsCompressed) == ('i', sizeof(long), HalfOf64Bits, false) && scale == 1)
        {
            values = ReadUnsigned(source, shape, long.TryParse(header["BLANK"], out long mark) ? mark : null);
        }
        else
        {
            values = header.IsCompressed
                ? new FitsTiles(source, header).Read()
                : type.ReadDoubles(source.Stream, source.Options.Admit(shape));
            foreach (ref double value in values.AsSpan())
            {
                value = value == blank ? double.NaN : (scale, zero) == (1, 0) ? value : zero + scale * value;
            }
        }

        return new(shape, values)
        {
            IntegerDepth = (type.Size, scale, zero) switch { (1, 1, 0) => 8, (2, 1, HalfOf16Bits) => 16, _ => 0 },
            Metadata = new() { FitsCards = header.Lasting(primary) },
        };
    }

    /// <summary>A double cannot hold a small number less 2⁶³, so the offset is added before the conversion.</summary>
    private static double[] ReadUnsigned(Source source, int[] shape, long? blank)
    {
        double[] values = (NumberType.Float64 with { IsBigEndian = true }).ReadDoubles(source.Stream, source.Options.Admit(shape));
        ReadOnlySpan<long> stored = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = stored[i] == blank ? double.NaN : (ulong)(stored[i] ^ long.MinValue);
        }

        return values;
    }
}
