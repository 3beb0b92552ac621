using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>Writes 32-bit float TIFF, with a page for each frame of a stack.</summary>
internal static class TiffWriter
{
    // Plain TIFF has 32-bit offsets, and LibTiff takes them as signed.
    private const long LargestPlainBytes = 2_000_000_000;

    // A row is written from one array of bytes, and may have three colours.
    private const int WidestRow = 1 << 27;

    public static string? Objection(int[] shape)
    {
        if (shape.Length < 2 || shape.Contains(0))
        {
            return $"a TIFF holds pictures, and this array's shape is {Shapes.Describe(shape)}. Write it as .npy or .csv instead.";
        }

        int width = shape is [_, .., int columns, Channels.Color] ? columns : shape[^1];
        return width <= WidestRow ? null : $"a TIFF's rows can have at most {WidestRow:N0} pixels. Write it as .npy instead.";
    }

    public static string? Write(Stream stream, DenseArray array)
    {
        try
        {
            WritePages(stream, array);
            return null;
        }
        catch (InvalidDataException failure)
        {
            // LibTiff swallows the stream's own exception, and reports only that a write failed.
            throw new IOException("It could not be written in full, perhaps for lack of space", failure);
        }
    }

    private static void WritePages(Stream stream, DenseArray array)
    {
        int samples = array.IsColor ? Channels.Color : 1;
        ReadOnlySpan<int> axes = array.IsColor ? array.Shape[..^1] : array.Shape;
        var (height, width) = (axes[^2], axes[^1]);
        using Tiff tiff = TiffSession.Open(stream, sizeof(float) * (long)array.Values.Length > LargestPlainBytes ? "w8" : "w");
        byte[] bytes = new byte[width * samples * sizeof(float)];
        Span<float> row = MemoryMarshal.Cast<byte, float>(bytes.AsSpan());
        tiff.SetField(TiffTag.IMAGEDESCRIPTION, $"{{\"shape\": [{string.Join(", ", array.Shape.ToArray())}]}}");
        for (ReadOnlySpan<double> rest = array.Values.Span; !rest.IsEmpty; tiff.WriteDirectory())
        {
            tiff.SetField(TiffTag.IMAGELENGTH, height);
            tiff.SetField(TiffTag.IMAGEWIDTH, width);
            tiff.SetField(TiffTag.SAMPLESPERPIXEL, samples);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 8 * sizeof(float));
            tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
            tiff.SetField(TiffTag.PHOTOMETRIC, array.IsColor ? Photometric.RGB : Photometric.MINISBLACK);
            tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(TiffTag.ROWSPERSTRIP, Math.Clamp((1 << 20) / bytes.Length, 1, height));
            for (int line = 0; line < height; line++, rest = rest[row.Length..])
            {
                TensorPrimitives.ConvertTruncating(rest[..row.Length], row);
                if (TensorPrimitives.IsInfinityAny<float>(row) && !TensorPrimitives.IsInfinityAny(rest[..row.Length]))
                {
                    throw Faults.Refused("its values are too large for a 32-bit float. Write it as .npy or .fits instead.");
                }

                tiff.WriteScanline(bytes, line);
            }
        }
    }
}
