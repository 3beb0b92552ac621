namespace Pnt.IO.Tests;

public class PngTests : FileTest
{
    [Theory]
    [InlineData(8, false)]
    [InlineData(8, true)]
    [InlineData(16, false)]
    [InlineData(16, true)]
    public void Integer_images_keep_their_values_and_depth(int depth, bool isColor)
    {
        int[] shape = isColor ? [5, 7, 3] : [5, 7];
        double[] values = [.. Numbers.Uniform(isColor ? 105 : 35, 1).Select(value => Math.Floor(Math.Abs(value) * (1 << depth)))];

        Assert.Null(ArrayFile.Write(Folder["a.png"], new(shape, values) { IntegerDepth = depth, IsColor = isColor }));

        DenseArray read = ArrayFile.Read(Folder["a.png"]).ToDense();
        AssertArray(shape, values, read);
        Assert.Equal((depth, isColor), (read.IntegerDepth, read.IsColor));
    }

    [Fact]
    public void Clipping_is_counted_and_stretching_gives_its_range()
    {
        double[] values = [-4, 0.4, 100, 506];

        Assert.StartsWith("2 of 4 values were clipped", ArrayFile.Write(Folder["a.png"], new([2, 2], values) { IntegerDepth = 8 }));
        AssertArray([2, 2], [0, 0, 100, 255], ArrayFile.Read(Folder["a.png"]));
        Assert.Contains("black is -4 and white is 506", ArrayFile.Write(Folder["a.png"], new([2, 2], values)));
        AssertArray([2, 2], [0, 2, 52, 255], ArrayFile.Read(Folder["a.png"]));
    }

    [Fact]
    public void A_truncated_or_damaged_image_is_refused()
    {
        ArrayFile.Write(Folder["a.png"], new([30, 30], Numbers.Uniform(900, 1)));
        byte[] bytes = File.ReadAllBytes(Folder["a.png"]);

        AssertRefused("truncated", () => Read("b.png", bytes[..^100]));
        bytes[200] ^= 1;
        AssertRefused("damaged", () => Read("b.png", bytes));
    }
}
