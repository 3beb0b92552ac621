namespace Pnt.Cli.Tests;

public class ConvertCommandTests : CommandTest
{
    [Fact]
    public void Convert_shows_what_it_read_and_writes_it()
    {
        Folder.Save("a.csv", "time;signal\n0,1;5\n0,2;\n0,3;-7\n");

        var (exit, output, _) = Run("convert @a.csv:signal @b.mat");

        Assert.Equal(0, exit);
        Assert.Contains("-7 to 5, 1 NaN", output);
        Assert.Equal([5, double.NaN, -7], Load("b.mat", 3, 1));
        Assert.Equal("[3,2]", Json("convert @a.csv").GetProperty("shape").GetRawText());
        AssertRefused("convert @a.csv:volts @c.npy", "1  'signal'");
    }
}
