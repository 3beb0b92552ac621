using System.Text;

namespace Pnt.IO;

/// <summary>Writes a level 5 file with one array of doubles, named x. A vector becomes a column.</summary>
internal static class Mat5Writer
{
    private const int Int8 = 1, Int32 = 5, UInt32 = 6, Double = 9, DoubleClass = 6;
    private const int MostValues = (int.MaxValue - 1024) / sizeof(double);

    public static string? Objection(int[] shape) =>
        Shapes.Count(shape) <= MostValues ? null : "a variable in this kind of MATLAB file holds at most 2 GiB. Write .npy instead.";

    public static string? Write(Stream stream, DenseArray array)
    {
        int[] shape = [.. array.Shape, .. Enumerable.Repeat(1, Math.Max(0, 2 - array.Shape.Length))];
        int[] head =
        [
            UInt32, 8, DoubleClass, 0,
            Int32, 4 * shape.Length, .. shape, .. new int[shape.Length % 2],
            1 << 16 | Int8, 'x',
            Double, sizeof(double) * array.Values.Length,
        ];
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write([.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by Pnt".PadRight(116)), .. new byte[8], 0, 1, .. "IM"u8]);
        writer.Write(Mat5Cursor.Matrix);
        writer.Write(sizeof(int) * head.Length + head[^1]);
        Array.ForEach(head, writer.Write);
        stream.WriteDoubles(array.Transpose().Values.Span);
        return null;
    }
}
