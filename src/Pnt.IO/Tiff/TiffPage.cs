namespace Pnt.IO;

/// <summary>What kind of picture a TIFF directory holds. Pages that are equal in this can form a stack.</summary>
internal sealed record TiffPage(int Depth, int Height, int Width, int Samples, int Bits, char Kind, bool IsPlanar, int Photometric)
{
    public const int WhiteAtZero = 0, BlackAtZero = 1, Rgb = 2, Palette = 3, YCbCr = 6;

    public NumberType Type => new(Kind, (Bits + 7) / 8);

    public double Length => Shapes.Count(StoredShape);

    /// <summary>Planes of samples, depth, rows, columns, and the samples of a pixel.</summary>
    public int[] StoredShape => [IsPlanar ? Samples : 1, Depth, Height, Width, IsPlanar ? 1 : Samples];

    public static TiffPage Of(TiffDirectory directory)
    {
        const int Signed = 2, Float = 3, ComplexInteger = 5, ComplexFloat = 6, Separate = 2;
        char kind = directory.Integer(Tag.SampleFormat, 1) switch
        {
            Signed => 'i',
            Float => 'f',
            ComplexInteger or ComplexFloat => throw Faults.Complex(),
            _ => 'u',
        };
        int photometric = directory.Integer(Tag.Photometric, BlackAtZero), samples = Shapes.Axis(directory.Integer(Tag.Samples, 1));
        return new(
            Shapes.Axis(directory.Integer(Tag.Depth, 1)),
            Shapes.Axis(directory.Integer(Tag.Height, 0)),
            Shapes.Axis(directory.Integer(Tag.Width, 0)),
            samples,
            directory.Numbers(Tag.Bits).Distinct().Count() > 1 ? 0 : directory.Integer(Tag.Bits, 1),
            kind,
            samples > 1 && directory.Integer(Tag.Planar, 1) == Separate,
            photometric == YCbCr && directory.Integer(Tag.Compression, 1) == TiffCodecs.Jpeg ? Rgb : photometric);
    }

    public void RequireReadable()
    {
        const int Cmyk = 5;
        bool hasKnownBits = Bits % 8 == 0 ? Type.IsSupported && Bits <= 64 : this is { Kind: 'u', Bits: > 0 and < 16 };
        if (Length == 0)
        {
            throw Faults.Damaged("a page has no pixels");
        }

        if (!hasKnownBits || Photometric is < WhiteAtZero or > Palette)
        {
            string model =
                Photometric switch { Cmyk => " CMYK", YCbCr => " YCbCr", > Palette => $" of colour model {Photometric}", _ => "" };
            throw Faults.Refused($"its pixels are {Bits}-bit{model}, which cannot be read. Save it as grey or RGB, at 8, 16 or 32 bits.");
        }
    }
}
