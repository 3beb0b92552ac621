using System.Text;

namespace Pnt.IO;

/// <summary>The fields of a little-endian directory that is to be written.</summary>
internal sealed class TiffFields(bool isBig)
{
    private const short TextType = 2, ShortType = 3, LongType = 4, FractionType = 5, BytesType = 7, WideType = 16;

    private readonly SortedList<Tag, (short Type, int Count, byte[] Bytes)> _fields = [];

    private int Word => isBig ? sizeof(long) : sizeof(int);

    /// <summary>What a file begins with, if its first directory follows at once.</summary>
    public byte[] Header => isBig ? [.. "II+\0"u8, 8, 0, 0, 0, .. Of(16, Word)] : [.. "II*\0"u8, .. Of(8, Word)];

    /// <summary>The bytes of the directory and of the values that follow it.</summary>
    public int Length => TableLength + _fields.Values.Sum(entry => entry.Bytes.Length > Word ? Even(entry.Bytes.Length) : 0);

    private int TableLength => (isBig ? Word : sizeof(short)) + _fields.Count * (2 * sizeof(short) + 2 * Word) + Word;

    public void SetShorts(Tag tag, params int[] values) =>
        _fields[tag] = (ShortType, values.Length, [.. values.SelectMany(value => Of(value, sizeof(short)))]);

    public void SetLong(Tag tag, int value) => _fields[tag] = (LongType, 1, Of(value, sizeof(int)));

    public void SetOffsets(Tag tag, params long[] values) =>
        _fields[tag] = (isBig ? WideType : LongType, values.Length, [.. values.SelectMany(value => Of(value, Word))]);

    public void SetBytes(Tag tag, byte[] bytes) => _fields[tag] = (BytesType, bytes.Length, bytes);

    public void SetText(Tag tag, string text)
    {
        byte[] bytes = [.. Encoding.UTF8.GetBytes(text), 0];
        _fields[tag] = (TextType, bytes.Length, bytes);
    }

    /// <summary>The best continued fraction whose two parts fit, so that a fraction that was read is written as it was.</summary>
    public void SetFraction(Tag tag, double value)
    {
        (double Top, double Bottom) earlier = (0, 1), best = (1, 0);
        double rest = Math.Clamp(value, 1.0 / uint.MaxValue, uint.MaxValue);
        while (Math.Abs(best.Top / best.Bottom / value - 1) > 1e-14)
        {
            double whole = Math.Floor(rest);
            (double Top, double Bottom) next = (whole * best.Top + earlier.Top, whole * best.Bottom + earlier.Bottom);
            if (!(Math.Max(next.Top, next.Bottom) <= uint.MaxValue))
            {
                break;
            }

            earlier = best;
            best = next;
            rest = 1 / (rest - whole);
        }

        _fields[tag] = (FractionType, 1, [.. Of((long)best.Top, sizeof(int)), .. Of((long)best.Bottom, sizeof(int))]);
    }

    /// <summary>The directory as it lies at an offset, with that of the next or 0.</summary>
    public byte[] Encode(long offset, long next)
    {
        List<byte> table = [.. Of(_fields.Count, isBig ? Word : sizeof(short))], values = [];
        foreach (var (tag, (type, count, bytes)) in _fields)
        {
            bool fits = bytes.Length <= Word;
            table.AddRange([.. Of((int)tag, sizeof(short)), .. Of(type, sizeof(short)), .. Of(count, Word)]);
            table.AddRange(fits ? [.. bytes, .. new byte[Word - bytes.Length]] : Of(offset + TableLength + values.Count, Word));
            values.AddRange(fits ? [] : [.. bytes, .. new byte[bytes.Length % 2]]);
        }

        return [.. table, .. Of(next, Word), .. values];
    }

    private static int Even(int length) => length + length % 2;

    private static byte[] Of(long value, int size) => BitConverter.GetBytes(value)[..size];
}
