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
        Save("s.npy", [Views, Detectors], Sinogram(180, (sin, cos, t) => (t * cos, t * sin, -sin, cos)));

        AssertRestored($"--angles 0:180 --center {Centre}");
    }

    [Fact]
    public void A_wrong_number_of_angles_is_refused()
    {
        Save("s.npy", [Views, Detectors], new double[Views * Detectors]);
        Folder.Save("angles.txt", "0\n45\n90\n");

        AssertRefused("tomo @s.npy --angles @angles.txt --noise-std 1 --prior identity", "3 angles");
    }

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

    private void AssertRestored(string flags)
    {
        Json(
            $"tomo @s.npy {flags} --size {Size} --detector-pitch {Pitch} --pixel-size {Pixel} --noise-std 0.06 --prior " +
            "exponential:l=5 -o @x.npy");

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
    }
}
