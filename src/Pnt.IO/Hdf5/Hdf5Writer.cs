using System.Buffers.Binary;
using System.Numerics;

namespace Pnt.IO;

/// <summary>
/// Writes an HDF5 file with one contiguous dataset of doubles, named data, by version 3 of the format's specification. PureHDF's writer
/// makes generic code at run time, which NativeAOT cannot.
/// </summary>
internal static class Hdf5Writer
{
    // The superblock is followed by the two object headers, and then by the values.
    private const long GroupAddress = 48, DatasetAddress = 128, DataAddress = 2048, Nowhere = -1;

    public static string? Write(Stream stream, DenseArray array)
    {
        using IFrameSink sink = Begin(stream, array.Shape.ToArray());
        sink.Append(array.Values.Span);
        return null;
    }

    public static IFrameSink Begin(Stream stream, int[] shape)
    {
        long bytes = sizeof(double) * (long)Shapes.Count(shape);
        byte[] start = new byte[DataAddress];
        Checked([.. Hdf5File.Signature, 2, 8, 8, 0, .. Wide(0), .. Wide(Nowhere), .. Wide(DataAddress + bytes), .. Wide(GroupAddress)])
            .CopyTo(start, 0);

        // Link information, group information, and the one link.
        Header((2, [0, 0, .. Wide(Nowhere), .. Wide(Nowhere)]), (10, [0, 0]), (6, [1, 0, 4, .. "data"u8, .. Wide(DatasetAddress)]))
            .CopyTo(start, GroupAddress);

        // The dataspace, the little-endian IEEE double, no fill value, and the layout.
        Header(
            (1, [2, (byte)shape.Length, 0, (byte)(shape.Length > 0 ? 1 : 0), .. shape.SelectMany(length => Wide(length))]),
            (3, [0x11, 0x20, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 0xFF, 3, 0, 0]),
            (5, [3, 0x0A]),
            (8, [3, 1, .. Wide(bytes > 0 ? DataAddress : Nowhere), .. Wide(bytes)])).CopyTo(start, DatasetAddress);
        stream.Write(start);
        return new RawSink(stream);
    }

    private static byte[] Wide(long value)
    {
        byte[] bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        return bytes;
    }

    private static byte[] Header(params (byte Type, byte[] Body)[] messages)
    {
        byte[] all = [.. messages.SelectMany(message => (byte[])[message.Type, .. Wide(message.Body.Length)[..2], 0, .. message.Body])];
        return Checked([.. "OHDR"u8, 2, 1, .. Wide(all.Length)[..2], .. all]);
    }

    /// <summary>Appends Jenkins's hash lookup3, which mixes three words at a time and ends with other rotations.</summary>
    private static byte[] Checked(byte[] bytes)
    {
        ReadOnlySpan<int> mixing = [4, 6, 8, 16, 19, 4], ending = [14, 11, 25, 16, 4, 14, 24];
        byte[] padded = [.. bytes, .. new byte[(12 - bytes.Length % 12) % 12]];
        Span<uint> state = stackalloc uint[3];
        state.Fill(0xDEADBEEF + (uint)bytes.Length);
        for (int start = 0; start < padded.Length; start += 12)
        {
            for (int i = 0; i < 3; i++)
            {
                state[i] += BinaryPrimitives.ReadUInt32LittleEndian(padded.AsSpan(start + 4 * i));
            }

            for (int i = 0; i < mixing.Length && start + 12 < padded.Length; i++)
            {
                uint other = state[(i + 2) % 3];
                state[i % 3] = (state[i % 3] - other) ^ BitOperations.RotateLeft(other, mixing[i]);
                state[(i + 2) % 3] += state[(i + 1) % 3];
            }
        }

        for (int i = 0; i < ending.Length; i++)
        {
            uint other = state[(i + 1) % 3];
            state[(i + 2) % 3] = (state[(i + 2) % 3] ^ other) - BitOperations.RotateLeft(other, ending[i]);
        }

        return [.. bytes, .. Wide(state[2])[..4]];
    }
}
