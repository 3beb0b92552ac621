using Sdcb.SimdCodecs.Bmp;

namespace Pnt.IO;

internal static class BmpFile
{
    private const int SizeAt = 2;

    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'B', (byte)'M', _, _, _, _, _, _, _, _, _, _, _, _, _, 0, 0, 0, ..];

    /// <summary>The format has no grey, so a picture whose three colours are equal everywhere is taken for that.</summary>
    public static DataArray Read(Source source)
    {
        // The decoder would fill in a truncated picture with black.
        byte[] bytes = source.ReadAllBytes();
        new NumberType('u', 1).RequireRoom(new NumberType('u', sizeof(int)).First<double>(bytes.AsSpan(SizeAt)), bytes.Length);
        DenseArray picture = DecodedImage.Read<BmpImageDecoder>(source, bytes);
        return Channels.AreEqual(picture) ? Channels.Grey(picture) : picture;
    }
}
