using System.Text;

namespace Pnt.IO;

/// <summary>One directory of a TIFF or BigTIFF file. A field's values are read when they are asked for.</summary>
/// <remarks>LibTiff.NET counts pages in 16 bits, misreads big-endian BigTIFF, and allocates whatever a field claims.</remarks>
internal sealed class TiffDirectory
{
    // By a field's type: the kind of its numbers, and their size. A fraction is two of them.
    private const string Kinds = "uuuuuuiuiiiffuuuuiu";

    private readonly Stream _stream;
    private readonly int _word;
    private readonly byte[] _entries;

    private TiffDirectory(Stream stream, bool isBigEndian, int word, double offset)
    {
        _stream = stream;
        _word = word;
        IsBigEndian = isBigEndian;
        int countSize = word == sizeof(long) ? word : sizeof(short);
        double count = Whole(stream.ReadAt(offset, countSize));
        _entries = count <= ushort.MaxValue
            ? stream.ReadAt(offset + countSize, count * EntrySize + word)
            : throw Faults.Damaged("a TIFF directory claims more fields than there are tags");
    }

    public bool IsBigEndian { get; }

    private static ReadOnlySpan<byte> Sizes => [1, 1, 1, 2, 4, 4, 1, 1, 2, 4, 4, 4, 8, 4, 1, 1, 8, 8, 8];

    private int EntrySize => 2 * sizeof(short) + 2 * _word;

    private double Next => Whole(_entries.AsSpan(^_word));

    /// <summary>The chain of pages.</summary>
    public static List<TiffDirectory> ReadAll(Stream stream, ReadOptions options)
    {
        byte[] start = stream.ReadAt(0, 4);
        bool isBigEndian = start[0] == 'M';
        int word = start[isBigEndian ? 3 : 2] == 43 ? sizeof(long) : sizeof(int);
        List<TiffDirectory> pages = [];
        HashSet<double> seen = [];
        double bytes = 0;
        for (double at = new NumberType('u', word, isBigEndian).First<double>(stream.ReadAt(word, word)); at != 0; at = pages[^1].Next)
        {
            // Directories that are longer together than the file must overlap.
            if (!seen.Add(at) || bytes > stream.Length)
            {
                throw Faults.Damaged("its pages form a loop");
            }

            pages.Add(new(stream, isBigEndian, word, at));
            bytes += pages[^1]._entries.Length;
            options.Admit(bytes / sizeof(double), "the list of its pages");
        }

        return pages.Count > 0 ? pages : throw Faults.Damaged("it has no pages");
    }

    /// <summary>The first few directories that hang from this one.</summary>
    public IEnumerable<TiffDirectory> Children()
    {
        const int Most = 16;
        return Numbers(Tag.SubDirectories).Take(Most).Select(offset => new TiffDirectory(_stream, IsBigEndian, _word, offset));
    }

    public bool Has(Tag tag) => Find(tag) >= 0;

    public int Integer(Tag tag, int fallback) => Numbers(tag) is [double first, ..] ? int.CreateSaturating(first) : fallback;

    public double? Fraction(Tag tag) => Numbers(tag) switch
    {
        [double top, double bottom] => top / bottom,
        [double only] => only,
        _ => null,
    };

    /// <summary>Empty if there is no such field.</summary>
    public double[] Numbers(Tag tag)
    {
        var (bytes, type) = Field(tag);
        double[] numbers = new double[bytes.Length / type.Size];
        type.Convert<double>(bytes, numbers);
        return numbers;
    }

    public byte[] Bytes(Tag tag) => Field(tag).Bytes;

    public string Text(Tag tag)
    {
        byte[] bytes = Bytes(tag);
        return (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Split('\0')[0];
    }

    private (byte[] Bytes, NumberType Type) Field(Tag tag)
    {
        const int UnsignedFraction = 5, SignedFraction = 10;
        if (Find(tag) is not (>= 0 and int at))
        {
            return ([], new('u', 1));
        }

        int code = (int)Math.Min(Whole(_entries.AsSpan(at + 2, 2)), Kinds.Length - 1);
        double length = Whole(_entries.AsSpan(at + 4, _word)) * Sizes[code] * (code is UnsignedFraction or SignedFraction ? 2 : 1);
        ReadOnlySpan<byte> value = _entries.AsSpan(at + 4 + _word, _word);
        return (length <= _word ? value[..(int)length].ToArray()
            : _stream.ReadAt(Whole(value), length), new(Kinds[code], Sizes[code], IsBigEndian));
    }

    private int Find(Tag tag)
    {
        for (int at = 0; at + EntrySize <= _entries.Length; at += EntrySize)
        {
            if ((_entries[at] << (IsBigEndian ? 8 : 0) | _entries[at + 1] << (IsBigEndian ? 0 : 8)) == (int)tag)
            {
                return at;
            }
        }

        return -1;
    }

    private double Whole(ReadOnlySpan<byte> bytes) => new NumberType('u', bytes.Length, IsBigEndian).First<double>(bytes);
}
