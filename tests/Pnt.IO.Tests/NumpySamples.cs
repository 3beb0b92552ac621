using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Pnt.IO.Tests;

/// <summary>Builds NumPy files byte by byte, from the format's description.</summary>
internal static class NumpySamples
{
    public static byte[] Bytes<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Npy(string type, string shape, byte[] data, bool isFortran = false)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': '{type}', 'fortran_order': {isFortran}, 'shape': ({shape}), }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    public static byte[] Vector(params double[] values) => Npy("<f8", $"{values.Length},", Bytes(values));

    public static byte[] Indices(params int[] values) => Npy("<i4", $"{values.Length},", Bytes(values));

    public static byte[] Npz(CompressionLevel level, params (string Name, byte[] Npy)[] members)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, npy) in members)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name + ".npy", level);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(npy);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>The matrix [[0, 5, 6], [7, 0, 0]] as scipy.sparse.save_npz writes it.</summary>
    public static byte[] Sparse(string format, CompressionLevel level = CompressionLevel.NoCompression)
    {
        (string, byte[])[] parts = format switch
        {
            "csc" => [("indptr", Indices(0, 1, 2, 3)), ("indices", Indices(1, 0, 0)), ("data", Vector(7, 5, 6))],
            "coo" => [("row", Indices(1, 0, 0, 0)), ("col", Indices(0, 2, 1, 2)), ("data", Vector(7, 2, 5, 4))],
            _ => [("indptr", Indices(0, 2, 3)), ("indices", Indices(1, 2, 0)), ("data", Vector(5, 6, 7))],
        };
        return Npz(
            level,
            [.. parts, ("format", Npy("|S3", "", Encoding.ASCII.GetBytes(format))), ("shape", Npy("<i8", "2,", Bytes(2L, 3L)))]);
    }
}
