namespace Pnt.IO;

/// <summary>
/// Rice's code as FITS uses it (White et al., "Tiled image convention", 2013). After the first value come blocks of differences. Each
/// block says how many low bits are stored as they are; the rest of a difference is a count of zeros.
/// </summary>
internal ref struct Rice
{
    private readonly ReadOnlySpan<byte> _bytes;
    private ulong _bits;
    private int _held;
    private int _next;

    private Rice(ReadOnlySpan<byte> bytes) => _bytes = bytes;

    /// <summary>Values of one byte are unsigned, and those of two or four are signed.</summary>
    public static void Decode(ReadOnlySpan<byte> bytes, int size, int blockLength, Span<double> values)
    {
        var (codeBits, rawCode) = size switch
        {
            1 => (3, 7),
            2 => (4, 15),
            4 => (5, 26),
            _ => throw Faults.Refused($"its Rice code has values of {size} bytes, which cannot be read. Unpack it first, with funpack."),
        };
        Rice reader = new(bytes);
        uint last = reader.Take(8 * size), code = 0;
        for (int i = 0, left = 0; i < values.Length; i++, left--)
        {
            if (left == 0)
            {
                code = reader.Take(codeBits);
                left = blockLength > 0 && code <= rawCode ? blockLength : throw Faults.Damaged("its Rice code is impossible");
            }

            int lowBits = (int)code - 1;
            uint folded = code == 0 ? 0 : code == rawCode ? reader.Take(8 * size) : reader.CountZeros() << lowBits | reader.Take(lowBits);
            last += (folded & 1) == 0 ? folded >> 1 : ~(folded >> 1);
            values[i] = size == 1 ? (byte)last : size == 2 ? (short)last : (int)last;
        }
    }

    private uint Take(int count)
    {
        for (; _held < count; _held += 8)
        {
            _bits = _bits << 8 | (_next < _bytes.Length ? _bytes[_next++] : throw Faults.Truncated("a tile of pixels is incomplete"));
        }

        _held -= count;
        return (uint)(_bits >> _held & (1UL << count) - 1);
    }

    private uint CountZeros()
    {
        uint count = 0;
        while (Take(1) == 0)
        {
            count++;
        }

        return count;
    }
}
