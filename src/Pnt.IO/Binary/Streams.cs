using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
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

    public static byte[] ReadBytes(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
