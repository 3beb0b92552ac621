using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Pnt.IO;

internal static class Streams
{
    /// <summary>Deflate expands its input by at most this factor, which bounds what a compressed stream can honestly claim.</summary>
    public const long MaxDeflateRatio = 1032;

    /// <summary>Copies a pipe or a decompressed stream into memory, so that a reader can seek in it.</summary>
    public static MemoryStream Buffer(Stream stream, ReadOptions options)
    {
        var copy = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            if (copy.Length + count > Math.Min(options.MemoryLimit / 2, Array.MaxLength))
            {
                throw new InsufficientMemoryException(
                    "it is too large to read from a pipe or in compressed form. Unpack it to a file first.");
            }

            copy.Write(block, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    /// <summary>
    /// Unpacks a gzip file. The runtime takes a truncated one for whole, so its last member is checked against its trailer.
    /// </summary>
    public static MemoryStream Gunzip(Stream stream, ReadOptions options)
    {
        const int TrailerLength = 8;
        using var gzip = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
        MemoryStream content = Buffer(gzip, options);
        stream.Position = Math.Max(0, stream.Length - TrailerLength);
        byte[] trailer = stream.ReadBytes(TrailerLength);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(trailer.AsSpan(4));
        bool isWhole =
            length <= content.Length
            && Crc32.HashToUInt32(content.GetBuffer().AsSpan((int)(content.Length - length), (int)length))
                == BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        return isWhole ? content : throw Faults.Truncated("the gzip stream does not end with its checksum");
    }

    /// <summary>Writes values a block at a time, since a span of all their bytes might be too long.</summary>
    public static void WriteDoubles(this Stream stream, ReadOnlySpan<double> values, bool isBigEndian = false)
    {
        const int BlockValues = 1 << 16;
        long[] swapped = new long[isBigEndian ? BlockValues : 0];
        while (!values.IsEmpty)
        {
            ReadOnlySpan<long> block = MemoryMarshal.Cast<double, long>(
                values[..Math.Min(values.Length, isBigEndian ? BlockValues : 1 << 24)]);
            if (isBigEndian)
            {
                BinaryPrimitives.ReverseEndianness(block, swapped);
                block = swapped.AsSpan(0, block.Length);
            }

            stream.Write(MemoryMarshal.AsBytes(block));
            values = values[block.Length..];
        }
    }

    /// <summary>Writes values as 32-bit floats, and refuses those that are too large for one.</summary>
    public static void WriteSingles(this Stream stream, ReadOnlySpan<double> values)
    {
        float[] block = new float[Math.Min(values.Length, 1 << 14)];
        for (int count; (count = Math.Min(values.Length, block.Length)) > 0; values = values[count..])
        {
            Span<float> singles = block.AsSpan(0, count);
            TensorPrimitives.ConvertTruncating(values[..count], singles);
            if (TensorPrimitives.IsInfinityAny<float>(singles) && !TensorPrimitives.IsInfinityAny(values[..count]))
            {
                throw Faults.Refused("its values are too large for a 32-bit float. Write it as .npy or .fits instead.");
            }

            stream.Write(MemoryMarshal.AsBytes(singles));
        }
    }

    /// <summary>Reads a range that a file claims to have, once it is known to lie within the file.</summary>
    public static byte[] ReadAt(this Stream stream, double offset, double count)
    {
        stream.MoveTo(offset, count);
        return stream.ReadBytes(Shapes.Axis(count));
    }

    /// <summary>Goes to the start of such a range.</summary>
    public static void MoveTo(this Stream stream, double offset, double count) =>
        stream.Position = offset >= 0 && count >= 0 && offset + count <= stream.Length
            ? (long)offset
            : throw Faults.Truncated("a part of it lies past its end");

    public static byte[] ReadBytes(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
