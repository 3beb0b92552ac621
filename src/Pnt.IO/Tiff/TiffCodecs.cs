using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>Decompresses one strip or tile of a TIFF file.</summary>
internal static class TiffCodecs
{
    public const int None = 1, Jpeg = 7;

    private const int Fax = 2, Fax3 = 3, Fax4 = 4, Lzw = 5, Deflate = 8, PackBits = 32773, OldDeflate = 32946, OldZstd = 34926, Zstd =
        50000;

    static TiffCodecs() => Tiff.SetErrorHandler(new Handler());

    /// <summary>The piece is a page with its own width and height. Returns the number of bytes.</summary>
    public static int Unpack(TiffDirectory directory, int compression, TiffPage piece, ArraySegment<byte> packed, byte[] bytes) =>
        compression switch
        {
            Deflate or OldDeflate => Unpacking.Zlib(packed, bytes),
            Zstd or OldZstd => Unpacking.Zstd(packed, bytes),
            Fax or Fax3 or Fax4 or Lzw or Jpeg or PackBits => ThroughLibTiff(Wrap(directory, compression, piece, packed), bytes),
            _ => throw Faults.Refused(
                $"its compression, number {compression}, cannot be read. Save it with Deflate, LZW, zstd or no compression."),
        };

    /// <summary>LibTiff's codecs work only on a file, so the piece is made a file of one strip.</summary>
    private static MemoryStream Wrap(TiffDirectory directory, int compression, TiffPage piece, ArraySegment<byte> packed)
    {
        TiffFields fields = new(isBig: false);
        fields.SetLong(Tag.Width, piece.Width);
        fields.SetLong(Tag.Height, piece.Height);
        fields.SetLong(Tag.RowsPerStrip, piece.Height);
        fields.SetShorts(Tag.Bits, piece.Bits);
        fields.SetShorts(Tag.Samples, piece.Samples);
        fields.SetShorts(Tag.Compression, compression);
        bool isColorJpeg = compression == Jpeg && piece.Samples >= Channels.Color;
        fields.SetShorts(Tag.Photometric, isColorJpeg ? directory.Integer(Tag.Photometric, TiffPage.Rgb) : TiffPage.BlackAtZero);
        if (compression is Fax3 or Fax4)
        {
            Tag options = compression == Fax3 ? Tag.Fax3Options : Tag.Fax4Options;
            fields.SetLong(options, directory.Integer(options, 0));
        }

        if (compression == Jpeg && directory.Has(Tag.JpegTables))
        {
            fields.SetBytes(Tag.JpegTables, directory.Bytes(Tag.JpegTables));
        }

        if (isColorJpeg && directory.Numbers(Tag.Subsampling) is [double across, double down])
        {
            fields.SetShorts(Tag.Subsampling, (int)across, (int)down);
        }

        fields.SetOffsets(Tag.StripBytes, packed.Count);
        fields.SetOffsets(Tag.StripOffsets, 0);
        fields.SetOffsets(Tag.StripOffsets, fields.Header.Length + fields.Length);
        return new([.. fields.Header, .. fields.Encode(fields.Header.Length, 0), .. packed.AsSpan()]);
    }

    private static int ThroughLibTiff(MemoryStream file, byte[] bytes)
    {
        using Tiff tiff = Tiff.ClientOpen(nameof(Pnt), "r", new StrictStream(file), new TiffStream()) ??
            throw Faults.Damaged("a strip of pixels cannot be unpacked");
        if (tiff.GetField(TiffTag.PHOTOMETRIC)[0].ToInt() == TiffPage.YCbCr)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }

        return tiff.ReadEncodedStrip(0, bytes, 0, -1);
    }

    /// <summary>LibTiff reports errors to a global handler and carries on. Its other users in this process keep that behaviour.</summary>
    private sealed class Handler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (IsOthers(tif))
            {
                base.ErrorHandler(tif, method, format, args);
                return;
            }

            throw new InvalidDataException(string.Format(null, format, args).Replace($"{nameof(Pnt)}: ", "", StringComparison.Ordinal));
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (IsOthers(tif))
            {
                base.WarningHandler(tif, method, format, args);
            }
        }

        private static bool IsOthers(Tiff? tif) => tif?.FileName() != nameof(Pnt);
    }
}
