using System.Text.Json;

namespace Pnt.Cli.Tests;

/// <summary>The flags for priors that keep edges, bounds, counts and outliers.</summary>
public class RecipeCommandTests : CommandTest
{
    private const int Side = 80;
    private const string Deblur = "deblur @b.npy --psf gaussian:sigma=1.5";

    private readonly double[] _truth = [.. Phantoms.SheppLogan(Side).Values.ToArray().Select(value => 240 - 200 * value)];
    private readonly double[] _data;

    public RecipeCommandTests()
    {
        _data = Blurred(Psfs.Gaussian(1.5));
        Save("b.npy", [Side, Side], _data);
    }

    [Fact]
    public void The_default_says_what_it_picked_and_its_flags_repeat_it()
    {
        _data[1234] = _data[4321] = 5000;
        Save("b.npy", [Side, Side], _data);

        var (_, text, notes) = Run($"{Deblur} --report @r.html");
        JsonElement first = Json($"{Deblur} -o @x.npy"), second = Json($"{Deblur} -o @y.npy {first.Text("flags")}");

        Assert.Contains("patches, chosen", text);
        Assert.Contains("2 of 6,400 data were set aside", notes);
        Assert.Contains("Set aside", File.ReadAllText(Folder["r.html"]));
        Assert.Equal(("--prior patches --bounds 0: --outliers on", ""), (first.Text("flags"), second.Text("flags")));
        Assert.Equal(
            ("gaussian", "0:", 2, 6398), (first.Text("noise"), first.Text("bounds"), first.Number("set_aside"), first.Number("m")));
        Assert.Equal(Load("x.npy", Side, Side), Load("y.npy", Side, Side));
    }

    [Fact]
    public void Every_key_of_a_gaussian_run_keeps_its_type()
    {
        JsonElement gaussian = Json($"{Deblur} --prior smooth"), automatic = Json(Deblur);

        Assert.All(gaussian.EnumerateObject(), key =>
            Assert.Equal((key.Name, key.Value.ValueKind), (key.Name, automatic.GetProperty(key.Name).ValueKind)));
        Assert.Equal(automatic.Number("iterations"), automatic.GetProperty("history").GetArrayLength());
    }

    [Theory]
    [InlineData("--prior smooth")]
    [InlineData("--mu 0.001")]
    [InlineData("--method pnt-adaptive")]
    [InlineData("--rule evidence")]
    [InlineData("--tau 1.1 --noise-std 2")]
    public void A_flag_of_the_gaussian_model_switches_nothing_on(string flags)
    {
        _data[1234] = 400;
        Save("b.npy", [Side, Side], _data);

        JsonElement json = JsonDocument.Parse(Run($"{Deblur} {flags} --max-iter 30 --json").Out).RootElement;

        Assert.StartsWith("matern", json.Text("prior"));
        Assert.Equal(("none", 0), (json.Text("bounds"), json.Number("set_aside")));
    }

    [Fact]
    public void Bounds_hold_and_none_turns_them_off()
    {
        Json($"{Deblur} --bounds 100:230 -o @x.npy");

        Assert.Equal((100, 230), (Load("x.npy", Side, Side).Min(), Load("x.npy", Side, Side).Max()));
        Assert.Equal("none", Json($"{Deblur} --bounds none").Text("bounds"));
        Assert.Equal("-5:", Json($"{Deblur} --bounds -5:").Text("bounds"));
    }

    [Theory]
    [InlineData("--prior patches")]
    [InlineData("--prior exponential:l=5 --noise-std 2")]
    public void A_background_is_no_part_of_the_solution(string flags)
    {
        double[] ramp = [.. _data.Select((_, i) => 500.0 + i % Side)];
        Json($"{Deblur} {flags} -o @x.npy");
        Save("b.npy", [Side, Side], [.. _data.Zip(ramp, (a, b) => a + b)]);
        Save("g.npy", [Side, Side], ramp);

        Json($"{Deblur} {flags} --background @g.npy -o @y.npy");

        Numbers.AssertClose(Load("x.npy", Side, Side), Load("y.npy", Side, Side), 1e-5);
    }

    [Fact]
    public void A_learned_psf_is_named_in_the_flags()
    {
        Save("b.npy", [Side, Side], Blurred(Psfs.Defocus(3)));

        JsonElement json = Json("deblur @b.npy --psf defocus -o @x.npy");
        Json($"deblur @b.npy {json.Text("flags")} -o @y.npy");

        Assert.StartsWith("defocus:radius=3", json.Text("psf"));
        Assert.Equal(Load("x.npy", Side, Side), Load("y.npy", Side, Side));
    }

    [Theory]
    [InlineData("--bounds 5", "expected LO:HI")]
    [InlineData("--bounds 5:1", "--bounds 5:1: the lower bound")]
    [InlineData("--noise poison", "gaussian, poisson")]
    [InlineData("--noise poisson:gain=-1", "--noise poisson:gain=-1")]
    [InlineData("--noise poisson --noise-std 1", "counts set their own noise")]
    [InlineData("--outliers yes", "--outliers yes")]
    [InlineData("--prior tv --method pnt", "--method pnt: it has only Gaussian")]
    public void Bad_values_are_refused(string flags, string cause) => AssertRefused($"{Deblur} {flags}", cause);

    private double[] Blurred(Picture psf)
    {
        using var blur = new BlurOperator([Side, Side], psf.Values.Span, [psf.Rows, psf.Columns], Boundary.Replicate);
        return Observe(blur, _truth, sigma: 2);
    }
}
