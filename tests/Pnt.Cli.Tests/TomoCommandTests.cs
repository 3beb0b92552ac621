namespace Pnt.Cli.Tests;

public class TomoCommandTests : CommandTest
{
    private const int Views = 90, Detectors = 100, Size = 40;
    private const double Pitch = 0.05, Pixel = 0.1, Centre = 47.3;

    // Up and to the right, dense; and low on the left, light.
    private static readonly (double X, double Y, double Radius, double Density)[] Discs = [(0.8, 0.6, 0.6, 3), (-0.9, -0.3, 0.5, 1)];

    [Fact]
    public void Exact_line_integrals_of_discs_come_back_upright_and_in_their_units()
    {
        Save("s.npy", [Views, Detectors], Parallel(180));

        AssertRestored($"--angles 0:180 --center {Centre}");
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(-1, "--clockwise")]
    public void A_fan_beam_does_too_in_either_direction(int direction, string flag)
    {
        const double Origin = 6, Detector = 7;
        Save(
            "s.npy",
            [Views, Detectors],
            Sinogram(direction * 360, (sin, cos, t) =>
                (Origin * sin, -Origin * cos, t * cos - Detector * sin, t * sin + Detector * cos)));

        var json = AssertRestored(
            $"--angles 0:360 {flag} --geometry fan --source-origin {Origin} --source-detector {Detector} --center auto");

        Assert.Equal(Centre, json.Number("center"), 0.15);
    }

    [Theory]
    [InlineData(360)]
    [InlineData(180)]
    [InlineData(140)]
    public void The_centre_is_found_to_a_fraction_of_a_detector(double degrees)
    {
        double[] angles = [.. Enumerable.Range(0, Views).Select(view => degrees * view / Views)];

        double found = new ScanGeometry { Degrees = angles, Detectors = Detectors, Size = Size }.FindCenter(Parallel(degrees));

        Assert.Equal(Centre, found, 0.2);
    }

    [Fact]
    public void A_stack_of_raw_counts_is_corrected_masked_and_solved_slice_by_slice()
    {
        double[] sinogram = Parallel(180);
        double Flat(int i) => 5000 + 900 * Math.Sin(i % (3 * Detectors));
        double[] counts = [.. Enumerable.Range(0, Views * 3 * Detectors)
            .Select(i => 100 + Flat(i) * Math.Exp(-(i / Detectors % 3) * sinogram[i / (3 * Detectors) * Detectors + i % Detectors]))];
        counts[Detectors + 50] = 99;
        Save("s.npy", [Views, 3, Detectors], counts);
        Save("flat.npy", [2, 3, Detectors], [.. Enumerable.Range(0, 6 * Detectors).Select(i => Flat(i) + (i < 3 * Detectors ? 90 : 110))]);
        Save("dark.npy", [3, Detectors], [.. Enumerable.Repeat(100.0, 3 * Detectors)]);
        string flags = $"--angles 0:180 --center {Centre} --flat @flat.npy --dark @dark.npy --stack projections";

        Assert.Equal(Views * Detectors - 1, AssertRestored(flags + " --slices 1").Number("m"));
        double[] first = Load("x.npy", Size, Size);
        Json(Line(flags + " --slices 1:3").Replace("--noise-std 0.06", "--noise-std 0.12"));
        Numbers.AssertClose([.. first, .. first.Times(2)], Load("x.npy", 2, Size, Size), 0.15);
    }

    [Fact]
    public void Spherical_means_solve_the_demos_problem()
    {
        using TestProblem demo = TestProblem.Create("spherical", 24);
        Save("s.npy", [.. demo.DataShape], demo.Data.ToArray());

        Json(
            $"tomo @s.npy --geometry spherical --angles 15:375 --pixel-size {Math.Sqrt(2) / 24} --noise-level 0.01 --prior " +
            "matern:l=20,nu=1.5 -o @x.npy");

        Numbers.AssertClose(demo.Truth.ToArray(), Load("x.npy", 24, 24), 0.05);
    }

    [Fact]
    public void A_transposed_sinogram_and_radians_are_noticed_and_have_their_switches()
    {
        ArrayFile.Write(Folder["s.npy"], new DenseArray([Views, Detectors], Parallel(180)).Transpose());
        Save("angles.csv", [Views], [.. Enumerable.Range(0, Views).Select(view => Math.PI * view / Views)]);

        AssertRefused(Line("--angles @angles.csv"), "looks transposed");
        AssertRefused(Line("--angles @angles.csv --transpose"), "look like radians");
        Assert.Contains("looks transposed", Run(Line("--angles 0:180 --max-iter 1")).Error);
        AssertRestored($"--angles @angles.csv --transpose --radians --center {Centre}");
    }

    [Fact]
    public void A_wrong_number_of_angles_is_refused()
    {
        Save("s.npy", [Views, Detectors], new double[Views * Detectors]);
        Folder.Save("angles.txt", "0\n45\n90\n");

        AssertRefused("tomo @s.npy --angles @angles.txt --noise-std 1 --prior identity", "3 angles");
    }

    [Fact]
    public void A_stack_with_more_values_than_an_array_holds_is_refused_unless_it_can_stream()
    {
        Save("s.npy", [1024, 2, 4], Numbers.Normal(8192, 1));

        AssertRefused("tomo @s.npy --angles 0:180 --stack sinograms --size 2048 -o @x.fits", "4,294,967,296 values in 1,024 frames");
    }

    private static string Line(string flags) =>
        $"tomo @s.npy {flags} --size {Size} --detector-pitch {Pitch} --pixel-size {Pixel} --noise-std 0.06 --prior " +
        "exponential:l=5 -o @x.npy";

    private static double[] Parallel(double degrees) => Sinogram(degrees, (sin, cos, t) => (t * cos, t * sin, -sin, cos));

    /// <summary>The chords of the discs along each ray, which is given as a point and a direction.</summary>
    private static double[] Sinogram(double degrees, Func<double, double, double, (double X, double Y, double Dx, double Dy)> ray) =>
        [.. Enumerable.Range(0, Views * Detectors).Select(i =>
        {
            var (sin, cos) = double.SinCosPi(degrees / 180 * (i / Detectors) / Views);
            var (x, y, dx, dy) = ray(sin, cos, (i % Detectors - Centre) * Pitch);
            return Discs.Sum(disc =>
            {
                double miss = ((disc.X - x) * dy - (disc.Y - y) * dx) / double.Hypot(dx, dy);
                return 2 * disc.Density * Math.Sqrt(Math.Max(0, disc.Radius * disc.Radius - miss * miss));
            });
        })];

    private System.Text.Json.JsonElement AssertRestored(string flags)
    {
        var json = Json(Line(flags));

        double[] image = Load("x.npy", Size, Size);
        for (int i = 0; i < image.Length; i++)
        {
            var (x, y) = ((i % Size - (Size - 1) / 2.0) * Pixel, ((Size - 1) / 2.0 - i / Size) * Pixel);
            var (depth, density) = Discs.Max(disc => (disc.Radius - double.Hypot(x - disc.X, y - disc.Y), disc.Density));
            if (Math.Abs(depth) > 2 * Pixel)
            {
                Assert.Equal(depth > 0 ? density : 0, image[i], 0.2);
            }
        }

        return json;
    }
}
