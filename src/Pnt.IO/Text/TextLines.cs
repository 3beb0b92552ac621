using System.Text;
using System.Text.Unicode;

namespace Pnt.IO;

/// <summary>The lines of a text file in any common encoding, without those of blanks alone. A long line comes in pieces.</summary>
internal static class TextLines
{
    private const int SampleBytes = 1 << 16;

    // A piece this long stays off the heap of large objects.
    private const int PieceLength = 1 << 15;

    public static IEnumerable<TextLine> Read(Stream stream)
    {
        stream.Position = 0;
        Encoding encoding = Guess(stream.ReadBytes((int)Math.Min(stream.Length, SampleBytes)));
        stream.Position = 0;
        using var reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, SampleBytes, leaveOpen: true);
        char[] buffer = new char[PieceLength];
        bool isBegun = false;
        for (int number = 1, start = 0, end = 0; start < end || reader.Peek() >= 0 || isBegun;)
        {
            // The buffer is filled unless it has a line's end, and what follows that.
            int length = buffer.AsSpan(start..end).IndexOfAny('\r', '\n');
            if (length < 0 || start + length + 1 == end)
            {
                buffer.AsSpan(start..end).CopyTo(buffer);
                end -= start;
                start = 0;
                end += reader.ReadBlock(buffer.AsSpan(end));
                length = buffer.AsSpan(0, Math.Min(end, PieceLength - 1)).IndexOfAny('\r', '\n');
            }

            bool continues = length < 0 && end == PieceLength;
            length = length >= 0 ? length : continues ? end - 1 : end;
            string text = Plain(new(buffer, start, length));
            start = Math.Min(end, start + length + (continues ? 0 : buffer.AsSpan((start + length)..end).StartsWith("\r\n") ? 2 : 1));
            if (continues || isBegun || !string.IsNullOrWhiteSpace(text) || text.Contains('\t'))
            {
                yield return new(number, text, IsRest: isBegun, continues);
            }

            isBegun = continues;
            number += continues ? 0 : 1;
        }
    }

    private static string Plain(string line)
    {
        // Old editors end a file with Ctrl-Z, and joined files keep their byte-order marks.
        line = line.Trim('\uFEFF', '\u001A');
        if (line.Contains('\0', StringComparison.Ordinal))
        {
            throw Faults.Refused("it is neither text nor any other format that can be read. Save it as .npy, .mat, TIFF or CSV.");
        }

        // East Asian keyboards type full-width forms of the digits and signs.
        return line.AsSpan().ContainsAnyInRange('\uFF0B', '\uFF19')
            ? string.Concat(line.Select(c => c is >= '\uFF0B' and <= '\uFF19' ? (char)(c - '\uFF10' + '0') : c))
            : line;
    }

    /// <summary>For a file with no byte-order mark. Digits in UTF-16 have a zero in every other byte.</summary>
    private static Encoding Guess(byte[] start) => start switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(
            start.AsSpan(
                0,
                start.Length < SampleBytes ? start.Length : Math.Max(0, start.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127))))
            ? Encoding.UTF8
            : Encoding.Latin1,
    };
}
