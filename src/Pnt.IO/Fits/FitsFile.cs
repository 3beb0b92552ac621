using System.Text;

namespace Pnt.IO;

/// <summary>FITS images. Axes are in NumPy's order, as Astropy shows them, so row 0 is the first one stored.</summary>
internal static class FitsFile
{
    private const int Block = 2880;
    private const int CardLength = 80;
    private const int MaxAxes = 32;

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith("SIMPLE  ="u8);

    public static IReadOnlyList<Variable> List(Source source)
    {
        Stream stream = source.Stream;
        List<Variable> variables = [];
        for (int index = 0; index == 0 || StartsExtension(stream); index++)
        {
            Dictionary<string, string> cards = ReadHeader(stream);
            double Number(string key, double? fallback = null) =>
                cards.TryGetValue(key, out string? text) && NumberText.TryParse(text, out double value)
                    ? value
                    : (text is null ? fallback : null) ?? throw Faults.Damaged($"its header has no number for {key}");

            double bits = Number("BITPIX");
            var type = new NumberType(bits < 0 ? 'f' : bits == 8 ? 'u' : 'i', Shapes.Axis(Math.Abs(bits / 8)), IsBigEndian: true);
            int axes = Shapes.Axis(Number("NAXIS"));
            if (bits is not (8 or 16 or 32 or 64 or -32 or -64) || axes > MaxAxes)
            {
                throw Faults.Damaged("its header has an impossible BITPIX or NAXIS");
            }

            int[] shape = [.. Enumerable.Range(0, axes).Select(axis => Shapes.Axis(Number($"NAXIS{axes - axis}")))];
            double count = axes == 0 ? 0 : Shapes.Count(shape) + Shapes.Axis(Number("PCOUNT", 0));
            long start = stream.Position;
            type.RequireRoom(count, stream.Length - start);
            string name = cards.GetValueOrDefault("EXTNAME", "");
            name = name.Length == 0 || variables.Exists(variable => variable.Name == name) ? $"{index}" : name;
            var (scale, zero, blank) = (Number("BSCALE", 1), Number("BZERO", 0), bits > 0 ? Number("BLANK", double.NaN) : double.NaN);
            if (cards.ContainsKey("ZIMAGE"))
            {
                variables.Add(new(name, shape, () => throw Faults.Refused("the image is tile-compressed. Unpack it first, with funpack.")));
            }
            else if (count > 0 && cards.GetValueOrDefault("XTENSION", "IMAGE") == "IMAGE")
            {
                variables.Add(new(name, shape, () => ReadImage(source, start, type, shape, scale, zero, blank)));
            }

            stream.Position = start + ((long)count * type.Size + Block - 1) / Block * Block;
        }

        return variables.Count > 0 ? variables : throw Faults.Refused("it holds no image. Save a table as CSV instead.");
    }

    public static string? Write(Stream stream, DenseArray array)
    {
        int[] shape = array.Shape.IsEmpty ? [1] : [.. array.Shape.ToArray().Reverse()];
        (string Key, string Value)[] cards =
        [
            ("SIMPLE", "T"),
            ("BITPIX", "-64"),
            ("NAXIS", $"{shape.Length}"),
            .. shape.Select((length, axis) => ($"NAXIS{axis + 1}", $"{length}")),
        ];
        string header = string.Concat(cards.Select(card => $"{card.Key,-8}= {card.Value,20}".PadRight(CardLength))) + "END";
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight((header.Length + Block - 1) / Block * Block)));
        stream.WriteDoubles(array.Values.Span, isBigEndian: true);
        stream.Write(new byte[(Block - sizeof(double) * (long)array.Values.Length % Block) % Block]);
        return null;
    }

    private static bool StartsExtension(Stream stream)
    {
        ReadOnlySpan<byte> keyword = "XTENSION"u8;
        long position = stream.Position;
        bool starts = stream.Length - position >= keyword.Length && keyword.SequenceEqual(stream.ReadBytes(keyword.Length));
        stream.Position = position;
        return starts;
    }

    private static Dictionary<string, string> ReadHeader(Stream stream)
    {
        Dictionary<string, string> cards = [];
        while (true)
        {
            foreach (string card in stream.ReadBytes(Block).Chunk(CardLength).Select(bytes => Encoding.Latin1.GetString(bytes)))
            {
                string key = card[..8].TrimEnd(), value = card[9..].TrimStart();
                if (key == "END")
                {
                    return cards;
                }

                if (card[8] == '=')
                {
                    cards.TryAdd(key, (value.StartsWith('\'') ? value[1..].Split('\'')[0] : value.Split('/')[0]).Trim());
                }
            }
        }
    }

    private static DenseArray ReadImage(Source source, long start, NumberType type, int[] shape, double scale, double zero, double blank)
    {
        source.Stream.Position = start;
        double[] values = type.ReadDoubles(source.Stream, source.Options.Admit(shape));
        foreach (ref double value in values.AsSpan())
        {
            value = value == blank ? double.NaN : (scale, zero) == (1, 0) ? value : zero + scale * value;
        }

        // FITS has no unsigned 16-bit type, and stores one with this offset.
        return new(shape, values) { IntegerDepth = (type.Size, scale, zero) switch { (1, 1, 0) => 8, (2, 1, 32768) => 16, _ => 0 } };
    }
}
