using System.Text;
using System.Text.Unicode;

namespace Pnt.IO;

/// <summary>The lines of a text file in any common encoding, with their numbers, and without the blank ones.</summary>
internal static class TextLines
{
    private const int SampleBytes = 1 << 16;

    public static IEnumerable<(int Number, string Text)> Read(Stream stream)
    {
        stream.Position = 0;
        Encoding encoding = Guess(stream.ReadBytes((int)Math.Min(stream.Length, SampleBytes)));
        stream.Position = 0;
        using var reader = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, SampleBytes, leaveOpen: true);
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            // Old editors end a file with Ctrl-Z, and joined files keep their byte-order marks.
            line = line.Trim('\uFEFF', '\u001A');
            if (line.Contains('\0', StringComparison.Ordinal))
            {
                throw Faults.Refused("it is neither text nor any other format that can be read. Save it as .npy, .mat, TIFF or CSV.");
            }

            // East Asian keyboards type full-width forms of the digits and signs.
            if (line.AsSpan().ContainsAnyInRange('\uFF0B', '\uFF19'))
            {
                line = string.Concat(line.Select(c => c is >= '\uFF0B' and <= '\uFF19' ? (char)(c - '\uFF10' + '0') : c));
            }

            if (!string.IsNullOrWhiteSpace(line))
            {
                yield return (number, line);
            }
        }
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
