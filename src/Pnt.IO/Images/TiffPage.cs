using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>The layout of one picture in a TIFF file.</summary>
internal sealed record TiffPage(int Height, int Width, int Samples, int Bits, char Kind, bool IsPlanar, Photometric Photometric)
{
    public NumberType Type => new(Kind, (Bits + 7) / 8);

    public double Length => (double)Height * Width * Samples;

    public static TiffPage Of(Tiff tiff)
    {
        int Field(TiffTag tag, int fallback) => tiff.GetField(tag)?[0].ToInt() ?? fallback;
        char kind = (SampleFormat)Field(TiffTag.SAMPLEFORMAT, 1) switch
        {
            SampleFormat.INT => 'i',
            SampleFormat.IEEEFP => 'f',
            SampleFormat.COMPLEXINT or SampleFormat.COMPLEXIEEEFP => throw Faults.Complex(),
            _ => 'u',
        };
        var photometric = (Photometric)Field(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        if (photometric == Photometric.YCBCR && Field(TiffTag.COMPRESSION, 1) == (int)Compression.JPEG)
        {
            tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
            photometric = Photometric.RGB;
        }

        int samples = Field(TiffTag.SAMPLESPERPIXEL, 1);
        var page = new TiffPage(
            Shapes.Axis(Field(TiffTag.IMAGELENGTH, 0)),
            Shapes.Axis(Field(TiffTag.IMAGEWIDTH, 0)),
            samples,
            Field(TiffTag.BITSPERSAMPLE, 1),
            kind,
            samples > 1 && Field(TiffTag.PLANARCONFIG, 1) == (int)PlanarConfig.SEPARATE,
            photometric);
        bool isReadable =
            page.Length > 0
            && (page.Bits % 8 == 0 ? page.Type.IsSupported && page.Bits <= 64 : page is { Kind: 'u', Bits: > 0 and < 16 });
        return isReadable && photometric is Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB or Photometric.PALETTE
            ? page
            : throw Faults.Refused($"its pixels are {page.Bits}-bit {photometric}, which cannot be read. Save it as grey or RGB.");
    }

    /// <summary>Reads the current picture's samples in the order they are stored: by planes, or pixel by pixel.</summary>
    public void Read(Tiff tiff, Span<double> values, ReadOptions options)
    {
        bool isTiled = tiff.IsTiled();
        int pieceWidth = isTiled ? tiff.GetField(TiffTag.TILEWIDTH)[0].ToInt() : Width;
        int pieceHeight = isTiled
            ? tiff.GetField(TiffTag.TILELENGTH)[0].ToInt()
            : (int)Math.Min((uint)tiff.GetFieldDefaulted(TiffTag.ROWSPERSTRIP)[0].ToInt(), Height);
        int interleaved = IsPlanar ? 1 : Samples;
        options.Admit([Shapes.Axis(pieceHeight), Shapes.Axis(pieceWidth), interleaved]);
        int rowBytes = Shapes.Axis(((long)pieceWidth * interleaved * Bits + 7) / 8);
        byte[] bytes = new byte[
            pieceHeight > 0 && pieceWidth > 0
                ? Shapes.Axis((double)rowBytes * pieceHeight)
                : throw Faults.Damaged("its strips have no size")
        ];
        int piece = 0;
        for (int plane = 0; plane < Samples / interleaved; plane++)
        {
            for (int top = 0; top < Height; top += pieceHeight)
            {
                for (int left = 0; left < Width; left += pieceWidth, piece++)
                {
                    int rows = Math.Min(pieceHeight, Height - top);
                    int read = isTiled
                        ? tiff.ReadEncodedTile(piece, bytes, 0, bytes.Length)
                        : tiff.ReadEncodedStrip(piece, bytes, 0, rows * rowBytes);
                    for (
                        int row = 0;
                        row < (read >= rows * rowBytes ? rows : throw Faults.Truncated("a strip of pixels is incomplete"));
                        row++)
                    {
                        int start = ((plane * Height + top + row) * Width + left) * interleaved;
                        Unpack(
                            bytes.AsSpan(row * rowBytes, rowBytes),
                            values.Slice(start, Math.Min(pieceWidth, Width - left) * interleaved));
                    }
                }
            }
        }
    }

    private void Unpack(Span<byte> row, Span<double> values)
    {
        if (Bits % 8 == 0)
        {
            Type.Convert(row[..(values.Length * Type.Size)], values);
            return;
        }

        values.Clear();
        for (long bit = 0; bit < (long)values.Length * Bits; bit++)
        {
            values[(int)(bit / Bits)] = 2 * values[(int)(bit / Bits)] + (row[(int)(bit / 8)] >> (int)(7 - bit % 8) & 1);
        }
    }
}
