namespace Pnt.IO.Tests;

internal static class TiffSamples
{
    /// <summary>One strip of bytes, which are the differences along each row.</summary>
    public static byte[] Zstd(byte[] differences, int width)
    {
        using var compressor = new ZstdSharp.Compressor();
        byte[] packed = compressor.Wrap(differences).ToArray();
        TiffFields fields = new(isBig: true);
        fields.SetLong(Tag.Width, width);
        fields.SetLong(Tag.Height, differences.Length / width);
        fields.SetShorts(Tag.Bits, 8);
        fields.SetShorts(Tag.Compression, 50_000);
        fields.SetShorts(Tag.Predictor, 2);
        fields.SetOffsets(Tag.StripBytes, packed.Length);
        fields.SetOffsets(Tag.StripOffsets, 0);
        fields.SetOffsets(Tag.StripOffsets, fields.Header.Length + fields.Length);
        return [.. fields.Header, .. fields.Encode(fields.Header.Length, 0), .. packed];
    }
}
