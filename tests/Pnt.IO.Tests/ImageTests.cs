using static Pnt.IO.Tests.NumpySamples;

namespace Pnt.IO.Tests;

public class ImageTests : FileTest
{
    [Fact]
    public void A_TIFF_row_whose_bytes_would_overflow_is_refused()
    {
        string path = Folder["wide.tif"];

        Assert.Contains("rows can have at most", Assert.ThrowsAny<IOException>(() => ArrayFile.CheckWritable(path, [1, 1 << 29])).Message);
        Assert.ThrowsAny<IOException>(() => ArrayFile.CheckWritable(path, [1, 1 << 28, 3]));
    }

    [Fact]
    public void An_ImageJ_stack_with_one_directory_gives_every_slice()
    {
        byte[] description = [.. "ImageJ=1.54\nimages=3\nslices=3\n\0\0"u8];
        const int Entries = 9, Text = 8 + 2 + 12 * Entries + 4;
        (short Tag, short Type, int Count, int Value)[] directory =
        [
            (256, 4, 1, 2),
            (257, 4, 1, 1),
            (258, 3, 1, 16),
            (262, 3, 1, 1),
            (270, 2, description.Length, Text),
            (273, 4, 1, Text + description.Length),
            (277, 3, 1, 1),
            (278, 4, 1, 1),
            (279, 4, 1, 4),
        ];
        byte[] file =
        [
            .. "II*\0"u8,
            .. Bytes(8),
            Entries,
            0,
            .. directory.SelectMany(e => Bytes(e.Tag, e.Type).Concat(Bytes(e.Count, e.Value))),
            .. Bytes(0),
            .. description,
            .. Bytes<ushort>(1, 2, 3, 4, 5, 60_000),
        ];

        DataArray stack = Read("a.tif", file);

        AssertArray([3, 1, 2], [1, 2, 3, 4, 5, 60_000], stack);
        Assert.Equal(16, stack.ToDense().IntegerDepth);
        AssertRefused("truncated", () => Read("a.tif", file[..^2]));
    }

    [Fact]
    public void A_predictor_is_undone_row_by_row() =>
        AssertArray([2, 3], [1, 2, 3, 9, 8, 7], Read("a.tif", TiffSamples.Zstd([1, 1, 1, 9, 255, 255], width: 3)));

    [Fact]
    public void A_TIFF_stack_is_held_once()
    {
        const int Length = 40 * 100 * 100;
        ArrayFile.Write(Folder["a.tif"], new([40, 100, 100], new double[Length]));
        long before = GC.GetAllocatedBytesForCurrentThread();

        ArrayFile.Read(Folder["a.tif"]);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, sizeof(double) * Length, 1.3 * sizeof(double) * Length);
    }

    [Fact]
    public void A_JPEG_is_read_and_a_truncated_one_refused()
    {
        byte[] bytes = Sdcb.SimdCodecs.Jpeg.JpegEncoder.Encode([.. Enumerable.Repeat((byte)90, 16 * 24)], 24, 16, 1);

        DenseArray image = Read("a.jpg", bytes).ToDense();

        Assert.Equal([16, 24], image.Shape.ToArray());
        Assert.All(image.Values.ToArray(), value => Assert.Equal(90, value, 1.0));
        AssertRefused("truncated", () => Read("a.jpg", bytes[..^3]));
    }
}
