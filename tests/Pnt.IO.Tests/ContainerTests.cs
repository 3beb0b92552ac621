using System.Text;
using PureHDF;
using static Pnt.IO.Tests.MatlabSamples;
using static Pnt.IO.Tests.NumpySamples;

namespace Pnt.IO.Tests;

public class ContainerTests : FileTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MATLAB_5_gives_fields_and_sparse_matrices_and_names_the_rest(bool isCompressed)
    {
        byte[] file = Mixed(isCompressed);

        AssertArray([2, 3], [1, 2, 3, 4, 5, 6], Read("a.mat", file, ":s.inner.b"));
        AssertArray([2, 3], [0, 5, 6, 7, 0, 0], Assert.IsType<SparseArray>(Read("a.mat", file, ":A")));
        AssertRefused("complex", () => Read("a.mat", file, ":z"));
        AssertRefused("holds text", () => Read("a.mat", file, ":s.label"));
        AssertRefused("s.inner.b  (2×3)\n  A  (sparse, 2×3)", () => Read("a.mat", file));
        AssertRefused("truncated", () => Read("a.mat", file[..^20], ":A"));
    }

    [Fact]
    public void MATLAB_4_gives_dense_and_sparse_matrices_in_either_byte_order()
    {
        byte[] bigEndian = [.. new[] { 1020, 1, 1, 0, 2 }.SelectMany(field => Bytes(field).Reverse()), .. "a\0"u8, .. Bytes(-7).Reverse()];

        AssertArray([2, 2], [1, 2, 3, 4], Read("a.mat", Level4(), ":a"));
        AssertArray([2, 3], [0, 0, 0, 9, 0, 0], Read("a.mat", Level4(), ":S"));
        AssertArray([1, 1], [-7], Read("a.mat", bigEndian));
    }

    [Fact]
    public void HDF5_datasets_are_found_by_path_and_can_be_read_in_part()
    {
        short[] counts = [.. Enumerable.Range(-3, 12).Select(i => (short)i)];
        new H5File
        {
            ["scan"] = new H5Group { ["counts"] = new H5Dataset(counts, fileDims: [2, 3, 2]), ["title"] = "tooth" },
            ["gain"] = 2.5f,
        }.Write(Folder["a.h5"]);

        AssertArray([], [2.5], ArrayFile.Read(Folder["a.h5"] + ":gain"));
        AssertArray([2, 1, 2], [-1, 0, 5, 6], ArrayFile.Read(Folder["a.h5"] + ":/scan/counts", new() { Part = new(1, 1, 1) }));
        Assert.Equal(["gain", "scan/counts", "scan/title"], ArrayFile.List(Folder["a.h5"]).Select(entry => entry.Name).Order());
        AssertRefused("text", () => ArrayFile.Read(Folder["a.h5"] + ":scan/title"));
        AssertRefused("Save", () => Read("b.h5", File.ReadAllBytes(Folder["a.h5"])[..^40], ":scan/counts"));
    }

    [Fact]
    public void MATLAB_7_3_has_reversed_axes_and_sparse_groups()
    {
        new H5File
        {
            ["s"] = new H5Group { ["b"] = new H5Dataset(new[] { 1.0, 4, 2, 5, 3, 6 }, fileDims: [3, 2]) },
            ["A"] = new H5Group
            {
                Attributes = new() { ["MATLAB_sparse"] = 2UL },
                ["ir"] = new ulong[] { 1, 0, 0 },
                ["jc"] = new ulong[] { 0, 1, 2, 3 },
                ["data"] = new[] { 7.0, 5, 6 },
            },
        }.Write(Folder["a.mat"], new(UserBlockSize: 512));
        byte[] file = [.. "MATLAB 7.3"u8, .. File.ReadAllBytes(Folder["a.mat"])[10..]];

        AssertArray([2, 3], [1, 2, 3, 4, 5, 6], Read("a.mat", file, ":s.b"));
        AssertArray([2, 3], [0, 5, 6, 7, 0, 0], Read("a.mat", file, ":A"));
    }

    [Fact]
    public void FITS_applies_its_scale_and_blank_and_finds_an_extension()
    {
        static byte[] Header(params string[] cards) =>
            Encoding.ASCII.GetBytes(string.Concat(cards.Append("END").Select(card => card.PadRight(80))).PadRight(2880));
        byte[] file =
        [
            .. Header("SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 0"),
            .. Header(
                "XTENSION= 'IMAGE   '",
                "BITPIX  = 16",
                "NAXIS   = 2",
                "NAXIS1  = 3 / columns",
                "NAXIS2  = 1",
                "BZERO   = 1.0D2",
                "BSCALE  = 0.5",
                "BLANK   = -1"),
            0,
            2,
            0xFF,
            0xFF,
            1,
            0,
        ];

        AssertArray([1, 3], [101, double.NaN, 228], Read("a.fits", file));
        AssertRefused("truncated", () => Read("a.fits", file[..^1]));
    }
}
