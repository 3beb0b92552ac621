using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>Writes 32-bit float TIFF, with a page for each frame of a stack.</summary>
internal sealed class TiffWriter : IFrameSink
{
    // Plain TIFF has 32-bit offsets, and LibTiff takes them as signed.
    private const long LargestPlainBytes = 2_000_000_000;

    // A row is written from one array of bytes, and may have three colours.
    private const int WidestRow = 1 << 27;

    private readonly Tiff _tiff;
    private readonly byte[] _bytes;
    private readonly int _height, _width, _samples;

    public TiffWriter(Stream stream, int[] shape, bool isColor)
    {
        _samples = isColor ? Channels.Color : 1;
        (_height, _width) = isColor ? (shape[^3], shape[^2]) : (shape[^2], shape[^1]);
        _bytes = new byte[_width * _samples * sizeof(float)];
        _tiff = Reported(() => TiffSession.Open(stream, sizeof(float) * Shapes.Count(shape) > LargestPlainBytes ? "w8" : "w"));
        _tiff.SetField(TiffTag.IMAGEDESCRIPTION, $"{{\"shape\": [{string.Join(", ", shape)}]}}");
    }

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
        using var writer = new TiffWriter(stream, array.Shape.ToArray(), array.IsColor);
        writer.Append(array.Values.Span);
        return null;
    }

    public void Append(ReadOnlySpan<double> values)
    {
        try
        {
            for (int length = _height * _width * _samples; !values.IsEmpty; values = values[length..])
            {
                WritePage(values);
            }
        }
        catch (InvalidDataException failure)
        {
            throw Unwritten(failure);
        }
    }

    public void Dispose() => Reported(() =>
    {
        _tiff.Dispose();
        return true;
    });

    /// <summary>LibTiff swallows the stream's own exception, and reports only that a write failed.</summary>
    private static IOException Unwritten(InvalidDataException failure) =>
        new("It could not be written in full, perhaps for lack of space", failure);

    private static T Reported<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (InvalidDataException failure)
        {
            throw Unwritten(failure);
        }
    }

    private void WritePage(ReadOnlySpan<double> values)
    {
        Span<float> row = MemoryMarshal.Cast<byte, float>(_bytes.AsSpan());
        _tiff.SetField(TiffTag.IMAGELENGTH, _height);
        _tiff.SetField(TiffTag.IMAGEWIDTH, _width);
        _tiff.SetField(TiffTag.SAMPLESPERPIXEL, _samples);
        _tiff.SetField(TiffTag.BITSPERSAMPLE, 8 * sizeof(float));
        _tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
        _tiff.SetField(TiffTag.PHOTOMETRIC, _samples > 1 ? Photometric.RGB : Photometric.MINISBLACK);
        _tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        _tiff.SetField(TiffTag.ROWSPERSTRIP, Math.Clamp((1 << 20) / _bytes.Length, 1, _height));
        for (int line = 0; line < _height; line++, values = values[row.Length..])
        {
            TensorPrimitives.ConvertTruncating(values[..row.Length], row);
            if (TensorPrimitives.IsInfinityAny<float>(row) && !TensorPrimitives.IsInfinityAny(values[..row.Length]))
            {
                throw Faults.Refused("its values are too large for a 32-bit float. Write it as .npy or .fits instead.");
            }

            _tiff.WriteScanline(_bytes, line);
        }

        _tiff.WriteDirectory();
    }
}
