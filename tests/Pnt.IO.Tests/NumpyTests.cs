using System.IO.Compression;
using static Pnt.IO.Tests.NumpySamples;

namespace Pnt.IO.Tests;

public class NumpyTests : FileTest
{
    [Fact]
    public void Every_real_type_is_read_in_both_byte_orders()
    {
        (string Type, byte[] Bytes, double Value)[] cases =
        [
            ("f2", Bytes((Half)1.5), 1.5),
            ("f4", Bytes(-2.25f), -2.25),
            ("f8", Bytes(Math.PI), Math.PI),
            ("b1", [1], 1),
            ("i1", [0xFE], -2),
            ("i2", Bytes((short)-300), -300),
            ("i4", Bytes(-70_000), -70_000),
            ("i8", Bytes(-1L << 40), -1L << 40),
            ("u1", [0xFE], 254),
            ("u2", Bytes((ushort)65_000), 65_000),
            ("u4", Bytes(4_000_000_000), 4e9),
            ("u8", Bytes(1UL << 63), 1UL << 63),
        ];
        foreach (var (type, bytes, value) in cases)
        {
            AssertArray([], [value], Read("a.npy", Npy("<" + type, "", bytes)));
            AssertArray([1], [value], Read("a.npy", Npy(">" + type, "1,", [.. bytes.Reverse()])));
        }
    }

    [Fact]
    public void Fortran_order_is_shown_as_NumPy_shows_it()
    {
        double[] stored = [.. Enumerable.Range(0, 2 * 3 * 4 * 5).Select(i => (double)i)];
        double[] shown = [.. Enumerable.Range(0, 120).Select(i => i / 60 + 2.0 * (i / 20 % 3) + 6 * (i / 5 % 4) + 24 * (i % 5))];

        AssertArray([2, 3, 4, 5], shown, Read("a.npy", Npy("<f8", "2, 3, 4, 5", Bytes(stored), isFortran: true)));
    }

    [Theory]
    [InlineData("csr", CompressionLevel.NoCompression)]
    [InlineData("csr", CompressionLevel.Optimal)]
    [InlineData("csc", CompressionLevel.Optimal)]
    [InlineData("coo", CompressionLevel.NoCompression)]
    public void SciPys_sparse_layouts_give_the_same_matrix(string format, CompressionLevel level) =>
        AssertArray([2, 3], [0, 5, 6, 7, 0, 0], Assert.IsType<SparseArray>(Read("a.npz", Sparse(format, level))));

    [Fact]
    public void An_archive_of_several_arrays_lists_them_until_one_is_picked()
    {
        byte[] archive = Npz(CompressionLevel.Optimal, ("b", Vector(1, 2)), ("A", Npy("<f8", "1, 3", Bytes(4.0, 5, 6))));

        AssertArray([1, 3], [4, 5, 6], Read("a.npz", archive, ":A"));
        AssertRefused("b  (2)\n  A  (1×3)", () => Read("a.npz", archive));
        AssertRefused("nothing named 'c'", () => Read("a.npz", archive, ":c"));
    }

    [Fact]
    public void A_large_file_gives_the_same_values_mapped()
    {
        double[] values = Numbers.Uniform(300 * 1000, 1);
        ArrayFile.Write(Folder["a.npy"], new([300, 1000], values));

        AssertArray([300, 1000], values, ArrayFile.Read(Folder["a.npy"], new() { MapsLargeFiles = !OperatingSystem.IsWindows() }));
    }

    [Fact]
    public void What_cannot_be_used_is_refused_by_name()
    {
        byte[] flipped = Sparse("csr");
        flipped[flipped.AsSpan().IndexOf(Bytes(5.0, 6.0)) + 3] ^= 1;

        AssertRefused("complex", () => Read("a.npy", Npy("<c16", "1,", new byte[16])));
        AssertRefused("pickled", () => Read("a.npy", Npy("|O", "1,", new byte[8])));
        AssertRefused("truncated", () => Read("a.npy", Npy("<f8", "100000, 100000", new byte[80])));
        AssertRefused("truncated", () => Read("a.npz", Sparse("csr")[..^30]));
        AssertRefused("checksum", () => Read("a.npz", flipped));
        AssertRefused("tocsr", () => Read("a.npz", Sparse("lil")));
        AssertRefused("memory limit", () => ArrayFile.Read(Folder.Save("a.npy", Vector(1, 2, 3)), new() { MemoryLimit = 16 }));
        AssertRefused("does not start as a NumPy file", () => Read("a.npy", "1 2 3"));
        AssertRefused("no such file", () => ArrayFile.Read(Folder["missing.npy"]));
    }

    [Fact]
    public void A_mapped_file_can_be_let_go()
    {
        ArrayFile.Write(Folder["mapped.npy"], new([1 << 17], Numbers.Uniform(1 << 17, 1)));
        bool IsMapped() => File.ReadLines("/proc/self/maps").Any(line => line.EndsWith(Folder["mapped.npy"], StringComparison.Ordinal));
        DenseArray array = ArrayFile.Read(Folder["mapped.npy"], new() { MapsLargeFiles = true }).ToDense();
        Assert.True(!OperatingSystem.IsLinux() || IsMapped());

        array.Unmap();

        Assert.False(OperatingSystem.IsLinux() && IsMapped());
        Assert.Throws<ObjectDisposedException>(() => array.Values.ToArray());
    }
}
