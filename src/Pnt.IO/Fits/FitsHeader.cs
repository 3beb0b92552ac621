using System.Text;
using System.Text.RegularExpressions;

namespace Pnt.IO;

/// <summary>The cards of one FITS header, by version 4.0 of the standard.</summary>
internal sealed partial class FitsHeader
{
    public const int Block = 2880, CardLength = 80;

    private const int MaxAxes = 32;

    private readonly List<string> _cards = [];
    private readonly Dictionary<string, string> _values = [];

    /// <summary>Leaves the stream at the data.</summary>
    public FitsHeader(Stream stream)
    {
        while (true)
        {
            foreach (string card in stream.ReadBytes(Block).Chunk(CardLength).Select(bytes => Encoding.Latin1.GetString(bytes)))
            {
                string key = KeyOf(card), value = card[9..].TrimStart();
                if (key == "END")
                {
                    return;
                }

                _cards.Add(card);
                if (card[8] == '=')
                {
                    _values.TryAdd(key, (value.StartsWith('\'') ? value[1..].Split('\'')[0] : value.Split('/')[0]).Trim());
                }
            }
        }
    }

    public bool IsCompressed => this["ZIMAGE"] == "T";

    public string? this[string key] => _values.GetValueOrDefault(key);

    public double Number(string key, double? fallback = null) => this[key] is { } text && NumberText.TryParse(text, out double value)
        ? value
        : (this[key] is null ? fallback : null) ?? throw Faults.Damaged($"its header has no number for {key}");

    /// <summary>The prefix is Z for the image within a compressed table.</summary>
    public NumberType Type(string prefix = "") => Number($"{prefix}BITPIX") is (8 or 16 or 32 or 64 or -32 or -64) and double bits
        ? new(bits < 0 ? 'f' : bits == 8 ? 'u' : 'i', (int)Math.Abs(bits / 8), IsBigEndian: true)
        : throw Faults.Damaged("its header has an impossible BITPIX");

    /// <summary>With the fastest axis last.</summary>
    public int[] Shape(string prefix = "") => Shapes.Axis(Number($"{prefix}NAXIS")) is <= MaxAxes and int axes
        ? [.. Enumerable.Range(0, axes).Select(axis => Shapes.Axis(Number($"{prefix}NAXIS{axes - axis}")))]
        : throw Faults.Damaged("its header has an impossible NAXIS");

    /// <summary>
    /// The cards that stay true of other values of the same shape, with those of a primary header that it does not override.
    /// </summary>
    public string[] Lasting(FitsHeader? primary)
    {
        IEnumerable<string> own =
            Where(key => IsCompressed && (Packing().IsMatch(key) || (key == "EXTNAME" && this[key] == "COMPRESSED_IMAGE")));
        return this["INHERIT"] == "F" || primary is null ? [.. own] : [.. primary.Where(_values.ContainsKey), .. own];
    }

    private static string KeyOf(string card) => card[..8].TrimEnd();

    [GeneratedRegex(@"^(?:SIMPLE|XTENSION|BITPIX|NAXIS\d*|N?EXTEND|[PG]COUNT|BSCALE|BZERO|BLANK|CHECKSUM|DATA(?:SUM|MIN|MAX)|INHERIT)$")]
    private static partial Regex Storage();

    [GeneratedRegex(
        @"^(?:TFIELDS|THEAP|T(?:TYPE|FORM|UNIT)\d+|Z(?:NAXIS|TILE|NAME|VAL)\d*|Z(?:IMAGE|CMPTYPE|BITPIX|MASKCMP|QUANTIZ|DITHER0|" +
        "SIMPLE|TENSION|EXTEND|BLOCKED|[PG]COUNT|HECKSUM|DATASUM|SCALE|ZERO|BLANK))$")]
    private static partial Regex Packing();

    /// <summary>A long text's further cards go with its first.</summary>
    private IEnumerable<string> Where(Func<string, bool> isDropped)
    {
        bool isKept = true;
        foreach (string card in _cards)
        {
            string key = KeyOf(card);
            isKept = key == "CONTINUE" ? isKept : !Storage().IsMatch(key) && !isDropped(key) && !string.IsNullOrWhiteSpace(card);
            if (isKept)
            {
                yield return card;
            }
        }
    }
}
