using Sdcb.SimdCodecs.Jpeg;

namespace Pnt.IO;

internal static class JpegFile
{
    private const byte Marker = 0xFF, StartOfScan = 0xDA, EndOfImage = 0xD9;

    public static bool Matches(ReadOnlySpan<byte> start) => start is [Marker, 0xD8, Marker, ..];

    public static DataArray Read(Source source)
    {
        // The decoder would fill in a truncated picture with grey. A thumbnail has its own end, so the headers are stepped over.
        byte[] bytes = source.ReadAllBytes();
        long at = 2;
        while (at + 4 <= bytes.Length && bytes[at + 1] != StartOfScan)
        {
            at += bytes[at] != Marker || bytes[at + 1] == Marker ? 1 : 2 + (bytes[at + 2] << 8 | bytes[at + 3]);
        }

        return at < bytes.Length && bytes.AsSpan((int)at).IndexOf([Marker, EndOfImage]) >= 0
            ? DecodedImage.Read<JpegImageDecoder>(source, bytes)
            : throw Faults.Truncated("the image has no end marker");
    }
}
