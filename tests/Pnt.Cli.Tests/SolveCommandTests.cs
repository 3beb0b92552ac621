using System.Text.Json;

namespace Pnt.Cli.Tests;

public class SolveCommandTests : CommandTest
{
    private const string Files = "solve --matrix @A.npy --data @b.npy -o @x.npy";
    private const string Solve = Files + " --noise-std 0.1 --prior exponential:l=3";

    private readonly double[] _matrix = Numbers.Uniform(60 * 12, 1);
    private readonly double[] _truth = [.. Enumerable.Range(0, 12).Select(i => 2 + Math.Sin(i))];
    private readonly double[] _data;

    public SolveCommandTests()
    {
        _data = Observe(LinearOperator.Dense(60, 12, _matrix), _truth, 0.1);
        Save("A.npy", [60, 12], _matrix);
        Save("b.npy", [60], _data);
    }

    [Fact]
    public void The_command_gives_the_librarys_answer_and_the_promised_keys()
    {
        Save("truth.npy", [12, 1], _truth);
        var (expected, result) = InverseSolver.SolveOnce(
            LinearOperator.Dense(60, 12, _matrix),
            Covariance.OnGrid(CovarianceKernel.Exponential(3), [12], [0.5]),
            NoiseModel.White(60, 0.1),
            _data);

        JsonElement json = Json(Solve + " --spacing 0.5 --truth @truth.npy --threads 3");

        Assert.Equal(expected, Load("x.npy", 12));
        Assert.Equal(
            ("converged", "pnt-adaptive", "discrepancy", "exponential:l=3"),
            (json.Text("status"), json.Text("method"), json.Text("rule"), json.Text("prior")));
        Assert.Equal(
            [60, 12, result.Lambda, result.Mu, result.Tau, result.Iterations, result.ResidualSquared, 0.1, Simd.VectorBits, 3],
            "m n lambda mu tau iterations residual_squared noise_std vector_bits threads".Split(' ').Select(key => json.Number(key)));
        Assert.Equal(Numbers.Distance(_truth, expected), json.Number("relative_error"), 1e-12);
        Assert.Equal(["setup", "learn", "solve", "posterior"], json.GetProperty("seconds").EnumerateObject().Select(key => key.Name));
        Assert.Equal(result.Iterations, json.GetProperty("history").GetArrayLength());
        Assert.Equal(
            ["k", "lambda", "merit", "residual_squared", "error_bound"],
            json.GetProperty("history")[0].EnumerateObject().Select(key => key.Name));
    }

    [Fact]
    public void Column_order_gives_the_same_picture_from_a_permuted_matrix()
    {
        Json(Solve + " --grid 3x4 --tol 1e-10");
        double[] byRows = Load("x.npy", 3, 4);
        Save("A.npy", [60, 12], [.. Enumerable.Range(0, 720).Select(i => _matrix[i / 12 * 12 + i % 12 % 3 * 4 + i % 12 / 3])]);

        Json(Solve + " --grid 3x4 --order F --tol 1e-10");

        Numbers.AssertClose(byRows, Load("x.npy", 3, 4), 1e-8);
    }

    [Fact]
    public void NaN_data_and_masked_data_are_left_out_alike()
    {
        Save("mask.npy", [60], [0, 0, .. Enumerable.Repeat(1.0, 58)]);
        Assert.Equal(58, Json(Solve + " --mask @mask.npy").Number("m"));
        double[] masked = Load("x.npy", 12);
        Save("b.npy", [60], [double.NaN, double.NaN, .. _data[2..]]);

        Assert.Contains("2 of 60 values are NaN", Run(Solve).Error);
        Assert.Equal(masked, Load("x.npy", 12));
    }

    [Fact]
    public void A_noise_level_is_a_share_of_the_datas_norm() =>
        Assert.Equal(
            0.03 * Numbers.Norm(_data) / Math.Sqrt(60),
            Json(Files + " --noise-level 0.03 --prior identity").Number("noise_std"),
            1e-14);

    [Fact]
    public void Wrong_noise_exits_3_and_writes_nothing()
    {
        JsonElement small = Json(Files + " --prior identity --noise-std 0.02", exit: 3);

        Assert.Equal("noise-too-small", small.Text("status"));
        Assert.Equal("noise-too-large", Json(Files + " --prior identity --noise-std 100", exit: 3).Text("status"));
        Assert.DoesNotContain("x.npy", Folder.Names);
        Json($"{Files} --prior identity --noise-std {small.Number("reachable_noise_std")}");
    }

    [Fact]
    public void Running_out_of_steps_exits_3_and_writes_the_iterate()
    {
        Assert.Equal("max-iterations", Json(Solve + " --max-iter 2", exit: 3).Text("status"));
        Assert.InRange(Numbers.Distance(_truth, Load("x.npy", 12)), 0.01, 0.9);
    }

    [Fact]
    public void An_interruption_before_the_first_step_exits_130_and_keeps_an_older_result()
    {
        Folder.Save("x.npy", "older");
        Interruption = () => new(canceled: true);

        Assert.Equal("cancelled", Json(Solve, exit: 130).Text("status"));
        Assert.Equal("older", File.ReadAllText(Folder["x.npy"]));
    }

    [Theory]
    [InlineData(Files + " --prior identity --noise-std -0.1", "--noise-std -0.1: expected a positive number")]
    [InlineData(Files + " --prior identity --noise-std nan", "--noise-std nan: expected a positive number")]
    [InlineData(Files + " --prior identity --noise-std @negative.npy", "must be positive")]
    [InlineData(Files + " --prior identity --noise-std @A.npy", "its shape is 60×12")]
    [InlineData(Files + " --noise-std 1 --prior gausian:l=2", "Did you mean gaussian?")]
    [InlineData(Files + " --noise-std 1 --prior gaussian:sigma=2", "'sigma=2' is not understood")]
    [InlineData(Files + " --noise-std 1 --prior gaussian:l=-2", "positive")]
    [InlineData(Solve + " --nosie-level 1", "Did you mean --noise-level?")]
    [InlineData(Solve + " --noise-level 0.1", "cannot be used together")]
    [InlineData(Solve + " --grid 5x5", "12 columns")]
    [InlineData(Solve + " --method lsqr", "expected one of")]
    [InlineData(Solve + " --tol", "needs a value")]
    [InlineData(Solve + " --memory 1M", "needs about")]
    [InlineData("solve --matrix @A.npy --data @A.npy --noise-std 1 --prior identity -o @x.npy", "one column")]
    [InlineData("solve --matrix @nan.npy --data @b.npy --noise-std 1 --prior identity -o @x.npy", "row 1, column 2")]
    [InlineData("solve --matrix @short.npy --data @b.npy --noise-std 1 --prior identity -o @x.npy", "truncated")]
    [InlineData("solve --matrix @A.npy --data @b.npy --noise-std 1 --prior identity -o @no/x.npy", "folder does not exist")]
    [InlineData("solve --data @b.npy", "--matrix FILE is required")]
    [InlineData("slove", "Did you mean solve?")]
    public void Bad_input_exits_2_with_its_cause_and_writes_nothing(string line, string cause)
    {
        Save("nan.npy", [60, 12], [.. _matrix[..14], double.NaN, .. _matrix[15..]]);
        Save("negative.npy", [60], [.. Enumerable.Repeat(1.0, 59), -1]);
        Folder.Save("short.npy", File.ReadAllBytes(Folder["A.npy"])[..^8]);

        AssertRefused(line, cause);
    }
}
