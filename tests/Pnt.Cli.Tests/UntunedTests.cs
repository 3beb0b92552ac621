using System.Text.Json;

namespace Pnt.Cli.Tests;

/// <summary>Runs that leave the noise, the prior or λ to the command.</summary>
public class UntunedTests : CommandTest
{
    private const int Side = 32;
    private const double Sigma = 2;
    private const string Deblur = "deblur @b.npy --psf gaussian:sigma=1.5 --boundary reflect";
    private const string Prior = "--prior exponential:l=8 --prior-mean auto";

    private readonly double[] _truth = [.. Phantoms.SheppLogan(Side).Values.ToArray().Select(value => 40 + 200 * value)];
    private readonly double[] _data;

    public UntunedTests()
    {
        _data = Blurred(Boundary.Reflect, Sigma);
        Save("b.npy", [Side, Side], _data);
    }

    [Fact]
    public void No_settings_find_the_noise_and_the_printed_flags_repeat_the_run()
    {
        JsonElement first = Json($"{Deblur} -o @x.npy");
        JsonElement second = Json($"{Deblur} -o @y.npy {first.Text("flags")}");

        Assert.Equal(("evidence", "fixed", ""), (first.Text("rule"), second.Text("rule"), second.Text("flags")));
        Assert.Equal(0, first.GetProperty("warnings").GetArrayLength());
        Numbers.AssertClose(Sigma, first.Number("noise_std"), 0.1);
        Numbers.AssertClose(_data.Average(), first.Number("prior_mean"), 1e-4);
        Numbers.AssertClose(Load("x.npy", Side, Side), Load("y.npy", Side, Side), 1e-5);
        Assert.True(Numbers.Distance(_truth, Load("x.npy", Side, Side)) < 0.9 * Numbers.Distance(_truth, _data));
    }

    [Theory]
    [InlineData("--noise-std 2", "discrepancy", false)]
    [InlineData("--noise-std 2 --rule evidence", "evidence", false)]
    [InlineData("--rule discrepancy", "discrepancy", true)]
    [InlineData("--method tikhonov-dp", "discrepancy", true)]
    [InlineData("--mu 0.001", "fixed", true)]
    public void The_rule_follows_from_what_is_given(string flags, string rule, bool isEstimated)
    {
        JsonElement json = Json($"{Deblur} {Prior} {flags}");

        Assert.Equal((rule, isEstimated), (json.Text("rule"), json.GetProperty("noise_estimated").GetBoolean()));
        Numbers.AssertClose(Sigma, json.Number("noise_std"), 0.15);
    }

    [Fact]
    public void A_prior_mean_can_be_a_number_or_a_file_and_reaches_into_the_margin()
    {
        const string Stiff = "deblur @b.npy --psf gaussian:sigma=1.5 --noise-std 2 --prior identity --mu 1e12";
        Save("mean.npy", [Side, Side], _truth);
        double[] residual = [.. Blurred(Boundary.Replicate, 0).Zip(_data, (a, b) => a - b)];

        JsonElement json = Json($"{Stiff} --prior-mean @mean.npy -o @x.npy");
        Json($"{Stiff} --prior-mean -7.5 -o @y.npy");

        Numbers.AssertClose(_truth, Load("x.npy", Side, Side), 1e-8);
        Numbers.AssertClose(Numbers.Dot(residual, residual) / (Sigma * Sigma), json.Number("residual_squared"), 1e-6);
        Assert.All(Load("y.npy", Side, Side), value => Assert.Equal(-7.5, value, 6));
    }

    [Fact]
    public void A_length_for_each_axis_is_the_same_as_a_spacing_for_each()
    {
        Json($"{Deblur} --noise-std 2 --prior exponential:l=2x8 -o @x.npy");
        Json($"{Deblur} --noise-std 2 --prior exponential:l=8 --spacing 4,1 -o @y.npy");
        Json($"{Deblur} --noise-std 2 --prior exponential:l=8x2 -o @z.npy");

        Numbers.AssertClose(Load("x.npy", Side, Side), Load("y.npy", Side, Side), 1e-9);
        Assert.True(Numbers.Distance(Load("x.npy", Side, Side), Load("z.npy", Side, Side)) > 0.01);
    }

    [Fact]
    public void Samples_spread_about_the_solution_by_the_standard_deviation()
    {
        const int Count = 12;
        const string Line = $"{Deblur} {Prior} -o @x.npy --samples 12 --std-out @std.npy";

        JsonElement json = Json($"{Line} --samples-out @a.npy --report @r.html");
        Json($"{Line} --samples-out @again.npy --threads 1");

        double[] x = Load("x.npy", Side, Side), std = Load("std.npy", Side, Side), samples = Load("a.npy", Count, Side, Side);
        Numbers.AssertClose(1, samples.Select((value, i) => Math.Pow((value - x[i % x.Length]) / std[i % x.Length], 2)).Average(), 0.08);
        Numbers.AssertClose(Numbers.Norm(std) / Side, json.Number("posterior_std"), 1e-12);
        Assert.Equal(samples, Load("again.npy", Count, Side, Side));
        Assert.Contains("Standard deviation", File.ReadAllText(Folder["r.html"]));
    }

    [Fact]
    public void A_lines_report_has_a_credible_band()
    {
        Json("demo heat --size 200 -o @out");

        Assert.Contains("95% credible", File.ReadAllText(Folder["out/report.html"]));
    }

    [Fact]
    public void A_diagonal_noise_covariance_is_the_same_as_its_standard_deviations()
    {
        const int Size = Side * Side;
        _data[5] = double.NaN;
        Save("b.npy", [Side, Side], _data);
        Save("m.npy", [Size, Size], [.. Enumerable.Range(0, Size * Size).Select(i => i % (Size + 1) == 0 ? Sigma * Sigma : 0)]);

        JsonElement json = Json($"{Deblur} {Prior} --noise-cov @m.npy --tol 1e-7 -o @x.npy");
        Json($"{Deblur} {Prior} --noise-std 2 --tol 1e-7 -o @y.npy");

        Assert.Equal((Size - 1, Sigma), (json.Number("m"), json.Number("noise_std")));
        Numbers.AssertClose(Load("y.npy", Side, Side), Load("x.npy", Side, Side), 1e-6);
    }

    [Fact]
    public void Noise_that_disagrees_with_the_data_is_warned_of_and_honest_noise_is_not()
    {
        var (exit, _, error) = Run($"{Deblur} {Prior} --noise-std 7");

        Assert.Equal(0, exit);
        Assert.Contains("the given noise, 7, disagrees with the data", error);
        Assert.Contains("far from white", error);
        Assert.DoesNotContain("warning", Run($"{Deblur} {Prior} --noise-std 2").Error);
    }

    [Fact]
    public void The_reachable_noise_that_is_named_can_be_reached()
    {
        JsonElement refused = Json($"{Deblur} {Prior} --noise-std 0.7", exit: 3);

        Assert.Equal("noise-too-small", refused.Text("status"));
        Numbers.AssertClose(Sigma, refused.Number("reachable_noise_std"), 0.15);
        Json($"{Deblur} {Prior} --noise-std {refused.Number("reachable_noise_std")}");
    }

    [Fact]
    public void A_straight_line_gets_the_error_bars_of_least_squares()
    {
        double[] t = [.. Enumerable.Range(0, 30).Select(i => i / 14.5 - 1)];
        Save("a.npy", [30, 2], [.. t.SelectMany(value => new[] { 1, value })]);
        Save("y.npy", [30], [.. t.Zip(Numbers.Normal(30, 1), (value, e) => 2 + 2.02 * value + 0.1 * e)]);

        double sigma = Json("solve --matrix @a.npy --data @y.npy --prior identity --prior-mean auto --std-out @std.npy")
            .Number("noise_std");

        Numbers.AssertClose([sigma / Math.Sqrt(30), sigma / Numbers.Norm(t)], Load("std.npy", 2), 0.01);
    }

    [Fact]
    public void A_model_that_sees_nothing_is_warned_of_and_a_vector_serves_as_one_column()
    {
        Save("zero.csv", [20], new double[20]);
        Save("y.npy", [20], Numbers.Normal(20, 1));

        var (_, output, error) = Run("solve --matrix @zero.csv --data @y.npy --std-out @std.npy --report @r.html");

        Assert.Contains("the model explains none of the data", error);
        Assert.Matches("posterior std +unbounded", output);
        Assert.Equal([double.PositiveInfinity], Load("std.npy", 1));
    }

    [Fact]
    public void A_table_of_two_columns_is_not_taken_for_an_image()
    {
        Save("table.csv", [200, 2], Numbers.Normal(400, 1));

        AssertRefused("deblur @table.csv --psf gaussian:sigma=4", "FILE:COLUMN");
    }

    [Fact]
    public void A_flat_channel_comes_back_as_it_is()
    {
        Save("c.png", [Side, Side, 3], [.. _data.SelectMany(value => new[] { 0, value, 255 })], depth: 8);

        Json("deblur @c.png --psf gaussian:sigma=1.5 --boundary reflect -o @x.npy --std-out @std.npy");

        Assert.All(Load("x.npy", Side, Side, 3).Chunk(3), pixel => Assert.Equal((0, 255), (pixel[0], pixel[2])));
        Assert.All(Load("std.npy", Side, Side, 3).Chunk(3), pixel => Assert.True(pixel[0] == 0 && pixel[1] > 1));
    }

    [Theory]
    [InlineData("--rule best", "discrepancy, evidence")]
    [InlineData("--rule fixed", "--mu")]
    [InlineData("--mu 0", "positive")]
    [InlineData("--mu 1 --method pnt", "Leave out --method")]
    [InlineData("--prior-mean 1,5", "a number such as")]
    [InlineData("--spacing 1,2,3", "one for each of its axes")]
    [InlineData("--prior exponential:l=2x0", "positive")]
    [InlineData("--prior matern:nu=1x2", "one number")]
    [InlineData("--noise-cov @b.npy", "1024×1024")]
    [InlineData("--noise-cov @b.npy --noise-std 1", "together")]
    [InlineData("--samples 0", "whole number")]
    [InlineData("--samples-out @s.png", "s.png")]
    [InlineData("--samples 1000000 --samples-out @s.npy --memory 1G", "memory")]
    [InlineData("--std-out @s.npy --memory 26M", "this job needs about")]
    [InlineData("-o @x.npy --std-out @x.npy", "its own name")]
    public void Bad_settings_are_refused(string flags, string cause) => AssertRefused($"{Deblur} {flags}", cause);

    private double[] Blurred(Boundary boundary, double sigma)
    {
        Picture psf = Psfs.Gaussian(1.5);
        using var blur = new BlurOperator([Side, Side], psf.Values.Span, [psf.Rows, psf.Columns], boundary);
        return Observe(blur, _truth, sigma);
    }
}
