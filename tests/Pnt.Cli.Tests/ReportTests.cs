using System.Text.RegularExpressions;

namespace Pnt.Cli.Tests;

public partial class ReportTests : CommandTest
{
    [Fact]
    public void A_report_stands_alone_and_escapes_file_names()
    {
        string name = OperatingSystem.IsWindows() ? "a&b.npy" : "<script>a&b.npy";
        Save(name, [20, 24], Numbers.Uniform(480, 1));
        Save("truth.npy", [20, 24], Numbers.Uniform(480, 2));

        Json($"deblur @{name} --psf gaussian:sigma=0.6 --noise-std 0.1 --prior identity --truth @truth.npy --report @r.html");

        string page = File.ReadAllText(Folder["r.html"]);
        string[] ids = [.. Id().Matches(page).Select(match => match.Value)];
        Assert.Contains("a&amp;b.npy", page);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("http", Picture().Replace(page, ""));
        Assert.Equal(5, Picture().Count(page));
        Assert.All(new[] { ">step k<", ">relative error<", ">merit h<", ">λ<" }, label => Assert.Contains(label, page));
        Assert.Equal(ids.Distinct(), ids);
    }

    [Fact]
    public void A_solve_that_fails_still_explains_itself_in_its_report()
    {
        Run("demo shaw --size 100 --noise-std 1e-4 -o @out");

        Assert.Contains("Not converged: no solution fits", File.ReadAllText(Folder["out/report.html"]));
    }

    [Fact]
    public void Compare_runs_every_method_and_the_optimum_has_the_least_error()
    {
        var methods = Json("compare shaw --size 120 -o @out").GetProperty("methods").EnumerateArray().ToArray();

        Assert.Equal(Wording.Methods.Select(method => method.Name).Except(["fbp"]), methods.Select(method => method.Text("method")));
        Assert.All(methods, method => Assert.Equal("converged", method.Text("status")));
        Assert.Equal("tikhonov-opt", methods.MinBy(method => method.Number("relative_error")).Text("method"));
        Assert.Contains(">newton-minres<", File.ReadAllText(Folder["out/report.html"]));
    }

    [Fact]
    public void Compare_leaves_out_the_dense_methods_on_a_large_problem()
    {
        var json = Json("compare blurshake --size 101 --noise-level 0.1 --k0 5 -o @out");

        Assert.Equal(
            ["ch-pnt", "newton", "newton-minres", "tikhonov-dp", "tikhonov-opt"],
            json.GetProperty("skipped").EnumerateArray().Select(method => method.Text("method")));
    }

    [Theory]
    [InlineData("demo blurshake --method newton -o @out", "pnt-adaptive")]
    [InlineData("demo heat --size 50 --report @r.txt -o @out", ".html")]
    public void What_cannot_be_done_is_refused_at_once(string line, string cause) => AssertRefused(line, cause);

    [Fact]
    public void The_papers_experiments_give_their_tables_and_plots()
    {
        var (exit, output, _) = Run("reproduce --quick -o @out");

        Assert.Equal(0, exit);
        Assert.Contains("| Newton / PNT |", output);
        Assert.All(
            new[] { "heat-error", "spherical-merit", "condition", "noise-0.5-error" },
            name => Assert.StartsWith("<svg xmlns", File.ReadAllText(Folder[$"out/{name}.svg"])));
    }

    [GeneratedRegex(" id=\"[^\"]*\"")]
    private static partial Regex Id();

    [GeneratedRegex("data:image/png;base64,[^\"]*")]
    private static partial Regex Picture();
}
