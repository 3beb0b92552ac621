using System.IO.Compression;
using ZstdSharp;

namespace Pnt.IO;

/// <summary>
/// Decompresses into a buffer whose size the caller has checked. Each returns the number of bytes, and never passes the end.
/// </summary>
internal static class Unpacking
{
    public static int Zlib(ArraySegment<byte> packed, Span<byte> bytes) =>
        Drain(new ZLibStream(StreamOf(packed), CompressionMode.Decompress), bytes);

    public static int Gzip(ArraySegment<byte> packed, Span<byte> bytes) =>
        Drain(new GZipStream(StreamOf(packed), CompressionMode.Decompress), bytes);

    public static int Zstd(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        try
        {
            using var decompressor = new Decompressor();
            return decompressor.Unwrap(packed, bytes);
        }
        catch (ZstdException failure)
        {
            throw Faults.Damaged($"its zstd data cannot be unpacked ({failure.Message})");
        }
    }

    /// <summary>
    /// Lehmann's LZF, which h5py has built in. A control byte below 32 is followed by that many literals and one more. Any other has
    /// three bits of a match's length and five of its distance.
    /// </summary>
    public static int Lzf(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        const int LongMatch = 7, ShortestMatch = 2;
        int written = 0;
        for (int at = 0; at < packed.Length;)
        {
            int control = packed[at++], length = control >> 5;
            int needed = length == 0 ? control + 1 : length == LongMatch ? 2 : 1;
            Require(needed <= packed.Length - at);
            if (length == 0)
            {
                Require(packed.Slice(at, needed).TryCopyTo(bytes[written..]));
                at += needed;
                written += needed;
                continue;
            }

            length += ShortestMatch + (length == LongMatch ? packed[at++] : 0);
            int distance = ((control & 31) << 8) + packed[at++] + 1;
            Require(distance <= written && length <= bytes.Length - written);
            for (int end = written + length; written < end; written++)
            {
                bytes[written] = bytes[written - distance];
            }
        }

        return written;
    }

    /// <summary>Gathers numbers whose first bytes were all stored first, then their second bytes, and so on.</summary>
    public static void Unshuffle(ReadOnlySpan<byte> planes, int size, Span<byte> bytes)
    {
        int count = planes.Length / size;
        for (int part = 0; part < size; part++)
        {
            ReadOnlySpan<byte> plane = planes.Slice(part * count, count);
            for (int i = 0; i < plane.Length; i++)
            {
                bytes[i * size + part] = plane[i];
            }
        }
    }

    private static void Require(bool isSound)
    {
        if (!isSound)
        {
            throw Faults.Damaged("its LZF data cannot be unpacked");
        }
    }

    private static MemoryStream StreamOf(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

    private static int Drain(Stream stream, Span<byte> bytes)
    {
        using (stream)
        {
            int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);

            // The checksum is tested only by a read that reaches it.
            stream.ReadByte();
            return count;
        }
    }
}
