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

    public static byte[] ReadBytes(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
