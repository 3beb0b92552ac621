using System.IO.Compression;
using System.Text;
using static Pnt.IO.Tests.NumpySamples;

namespace Pnt.IO.Tests;

/// <summary>Builds MATLAB files byte by byte, from the format's description.</summary>
internal static class MatlabSamples
{
    public static byte[] Level5(params byte[][] variables) =>
        [.. "MATLAB 5.0"u8, .. new byte[114], 0, 1, .. "IM"u8, .. variables.SelectMany(bytes => bytes)];

    public static byte[] Element(int type, byte[] data) => [.. Bytes(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    public static byte[] Matrix(string name, int flags, int[] shape, params byte[][] parts) =>
        Element(
            14,
            [
                .. Element(6, Bytes(flags, 0)),
                .. Element(5, Bytes(shape)),
                .. Element(1, Encoding.ASCII.GetBytes(name)),
                .. parts.SelectMany(bytes => bytes),
            ]);

    public static byte[] Struct(string name, params (string Name, byte[] Value)[] fields) =>
        Matrix(
            name,
            2,
            [1, 1],
            [
                Bytes(4 << 16 | 5, 8),
                Element(1, Encoding.ASCII.GetBytes(string.Concat(fields.Select(f => f.Name.PadRight(8, '\0'))))),
                .. fields.Select(f => f.Value),
            ]);

    public static byte[] Compressed(byte[] variable)
    {
        using var bytes = new MemoryStream();
        using (var zlib = new ZLibStream(bytes, CompressionLevel.Optimal))
        {
            zlib.Write(variable);
        }

        return [.. Bytes(15, bytes.ToArray().Length), .. bytes.ToArray()];
    }

    /// <summary>A struct s with a text and a struct with a 2×3 matrix, a sparse matrix A, and a complex number z.</summary>
    public static byte[] Mixed(bool isCompressed) => Level5([.. new[]
    {
                Struct(
                    "s",
                    ("label", Matrix("", 4, [1, 2], Element(16, [.. "hi"u8]))),
                    ("inner", Struct("", ("b", Matrix("", 6, [2, 3], Element(2, [1, 4, 2, 5, 3, 6])))))),
                Matrix("A", 5, [2, 3], Element(5, Bytes(1, 0, 0)), Element(5, Bytes(0, 1, 2, 3)), Element(9, Bytes(7.0, 5, 6))),
                Matrix("z", 0x806, [1, 1], Element(9, Bytes(1.0)), Element(9, Bytes(2.0))),
            }.Select(variable => isCompressed ? Compressed(variable) : variable),
        ]);

    public static byte[] Level4() =>
        [.. Bytes(0, 2, 2, 0, 2), .. "a\0"u8, .. Bytes(1.0, 3, 2, 4), .. Bytes(2, 2, 3, 0, 2), .. "S\0"u8, .. Bytes(2.0, 2, 1, 3, 9, 0)];
}
