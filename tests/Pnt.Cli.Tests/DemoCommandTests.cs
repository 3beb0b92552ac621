namespace Pnt.Cli.Tests;

public class DemoCommandTests : CommandTest
{
    [Theory]
    [InlineData("heat", 300, 0.35)]
    [InlineData("shaw", 300, 0.15)]
    [InlineData("blurshake", 32, 0.1)]
    [InlineData("blurspeckle", 32, 0.2)]
    [InlineData("spherical", 32, 0.05)]
    public void Each_demo_converges_near_its_truth(string name, int size, double mostError)
    {
        var json = Json($"demo {name} --size {size} -o @out");

        Assert.Equal(("converged", 1.001), (json.Text("status"), json.Number("tau")));
        Assert.InRange(json.Number("relative_error"), 0, mostError);
        foreach (string part in new[] { "truth", "data", "solution" })
        {
            Assert.True(File.Exists(Folder[$"out/{part}.npy"]));
            Assert.True(File.Exists(Folder[$"out/{part}.{(size == 32 ? "png" : "svg")}"]));
        }
    }

    [Theory]
    [InlineData("demo hat -o @out", "Use one of heat")]
    [InlineData("demo heat --size 3 -o @out", "sizes from 8")]
    [InlineData("demo heat --noise-level -1 -o @out", "positive")]
    [InlineData("demo", "Required argument missing")]
    public void A_bad_demo_is_refused(string line, string cause) => AssertRefused(line, cause);

    [Fact]
    public void Info_gives_the_vector_width_and_the_threads()
    {
        var json = Json("info");

        Assert.Equal((Simd.VectorBits, Environment.ProcessorCount), (json.Number("vector_bits"), json.Number("threads")));
    }

    [Fact]
    public void Help_lists_the_commands_and_their_flags()
    {
        Assert.Contains("deblur", Run("").Out);
        Assert.Contains("--noise-std", Run("tomo --help").Out);
        Assert.Matches("(?s)Main options:\\s+--psf .*--output.*More options:.*--lambda0", Run("deblur --help").Out);
    }
}
