namespace Pnt.Cli.Tests;

public class DeblurCommandTests : CommandTest
{
    private const int Side = 48;
    private const string Settings = " --noise-std 0.5 --prior exponential:l=10";

    private readonly double[] _truth =
    [
        .. Enumerable.Range(0, Side * Side).Select(i => 120 + 80 * Math.Sin(i / Side * 0.5) * Math.Cos(i % Side * 0.6)),
    ];

    [Theory]
    [InlineData("unknown")]
    [InlineData("reflect")]
    public void A_blurred_picture_comes_back_in_its_own_depth_and_units(string boundary)
    {
        double[] blurred = Blur(Psfs.Motion(7, 30), _truth);
        Save("blurred.png", [Side, Side], blurred, depth: 8);

        Json($"deblur @blurred.png --psf motion:length=7,angle=30 --boundary {boundary} -o @sharp.png" + Settings);

        Assert.InRange(Numbers.Distance(_truth, Load("sharp.png", Side, Side)), 0, Numbers.Distance(_truth, blurred) / 3);
    }

    [Fact]
    public void A_psf_file_is_normalized_and_can_be_flipped_or_recentred()
    {
        Picture psf = Psfs.Shake(5, 1);
        double[] taps = psf.Values.ToArray();
        Save("b.npy", [Side, Side], Blur(psf, _truth));
        Save("psf.npy", [5, 5], taps.Times(4096));
        Save("turned.npy", [5, 5], [.. taps.Reverse()]);
        Save("padded.npy", [7, 5], [.. taps, .. new double[10]]);
        double[] Restore(string flags)
        {
            Json($"deblur @b.npy {flags} -o @x.npy --tol 1e-9" + Settings);
            return Load("x.npy", Side, Side);
        }

        double[] expected = Restore("--psf @psf.npy");

        Assert.InRange(Numbers.Distance(_truth, expected), 0, 0.05);
        Numbers.AssertClose(expected, Restore("--psf @turned.npy --flip-psf"), 1e-7);
        Numbers.AssertClose(expected, Restore("--psf @padded.npy --psf-center 2,2"), 1e-7);
    }

    [Fact]
    public void A_signal_takes_the_line_spread_of_a_named_psf()
    {
        double[] truth = [.. Enumerable.Range(0, 200).Select(i => i / 20 % 2 * 100.0)];
        double[] taps = [.. Enumerable.Range(-12, 25).Select(i => Math.Exp(-i * i / 18.0))];
        double[] blurred = Observe(new BlurOperator([200], taps.Times(1 / taps.Sum()), [25], Boundary.Reflect), truth, 0.5);
        Save("b.npy", [200], blurred);

        Json("deblur @b.npy --psf gaussian:sigma=3 -o @x.npy" + Settings);

        Assert.InRange(Numbers.Distance(truth, Load("x.npy", 200)), 0, 0.8 * Numbers.Distance(truth, blurred));
    }

    [Theory]
    [InlineData(4, 4, 1, "(-0.5, -0.5) pixels")]
    [InlineData(9, 9, 0, "add --psf-center 0,0")]
    public void A_psf_that_shifts_the_result_says_so(int rows, int columns, double fill, string warning)
    {
        Save("b.npy", [Side, Side], _truth);
        Save("psf.npy", [rows, columns], [1, .. Enumerable.Repeat(fill, rows * columns - 1)]);

        Assert.Contains(warning, Run("deblur @b.npy --psf @psf.npy" + Settings).Error);
        Assert.DoesNotContain("centroid", Run("deblur @b.npy --psf gaussian:sigma=1" + Settings).Error);
    }

    [Fact]
    public void A_crop_of_a_larger_scene_rings_only_if_its_surroundings_are_guessed()
    {
        double[] Crop(double[] image) => [.. image.Where((_, i) => i / Side is >= 8 and < 40 && i % Side is >= 8 and < 40)];
        Save("b.npy", [32, 32], Crop(Blur(Psfs.Motion(7, 30), _truth)));
        double Error(string boundary)
        {
            Run($"deblur @b.npy --psf motion:length=7,angle=30 {boundary} -o @x.npy" + Settings);
            return Numbers.Distance(Crop(_truth), Load("x.npy", 32, 32));
        }

        Assert.InRange(Error(""), 0, Error("--boundary reflect") / 3);
    }

    [Fact]
    public void Colour_keeps_its_ratios_and_holes_are_filled()
    {
        double[] tint = [1, 0.6, 0.3];
        double[][] channels = [.. tint.Select(share => Blur(Psfs.Gaussian(1), _truth.Times(share)))];
        channels[1].AsSpan(20 * Side + 20, 2).Fill(double.NaN);
        Save("b.tif", [Side, Side, 3], [.. Enumerable.Range(0, 3 * Side * Side).Select(i => channels[i % 3][i / 3])]);

        Assert.Equal(3, Json("deblur @b.tif --psf gaussian:sigma=1 -o @x.tif" + Settings).GetProperty("frames").GetArrayLength());

        Numbers.AssertClose([.. _truth.SelectMany(value => tint.Times(value))], Load("x.tif", Side, Side, 3), 0.02);
    }

    [Fact]
    public void A_stack_is_one_volume_under_a_3D_psf_and_separate_frames_under_a_2D_one()
    {
        int[] shape = [8, 12, 24];
        double[] truth =
        [
            .. Enumerable
                .Range(0, 8 * 12 * 24)
                .Select(i => 100 + 30 * Math.Sin(i / 288 * 0.9) + 40 * Math.Sin(i / 24 % 12 * 0.7 + i % 24 * 0.5)),
        ];
        double[] psf =
        [
            .. Enumerable.Range(0, 27).Select(i => Math.Exp(-Math.Abs(i / 9 - 1) - Math.Abs(i / 3 % 3 - 1) - Math.Abs(i % 3 - 1))),
        ];
        foreach (int[] psfShape in new int[][] { [3, 3, 3], [3, 3] })
        {
            double[] taps = psf[..(psfShape.Length == 3 ? 27 : 9)];
            Save("psf.npy", psfShape, taps);
            Save("b.tif", shape, Observe(new BlurOperator(shape, taps.Times(1 / taps.Sum()), psfShape, Boundary.Reflect), truth, 0.4));

            var json = Json("deblur @b.tif --psf @psf.npy --boundary reflect -o @x.tif" + Settings);

            Assert.Equal(psfShape.Length == 3 ? 8 * 12 * 24 : 12 * 24, json.Number("n"));
            Numbers.AssertClose(truth, Load("x.tif", shape), 0.02);
        }
    }

    [Fact]
    public void A_frame_that_no_solution_fits_is_NaN_and_is_named()
    {
        double[] good = Blur(Psfs.Gaussian(2), _truth);
        double[] noisy = [.. good.Zip(Numbers.Normal(good.Length, 2), (value, noise) => value + 5 * noise)];
        Save("b.npy", [3, Side, Side], [.. good, .. noisy, .. good]);

        var (exit, _, error) = Run(
            "deblur @b.npy --psf gaussian:sigma=2 -o @x.npy --std-out @s.npy --samples 2 --report @r.html" + Settings);

        Assert.Equal(3, exit);
        Assert.Matches("pnt: frame 1: noise-too-small: .* This frame is NaN", error);
        Assert.Contains("Not converged in frame 1", File.ReadAllText(Folder["r.html"]));
        foreach (string name in new[] { "x.npy", "s.npy" })
        {
            Assert.Equal([0, Side * Side, 0], Load(name, 3, Side, Side).Chunk(Side * Side).Select(frame => frame.Count(double.IsNaN)));
        }
    }

    [Theory]
    [InlineData("--psf gaussian", "sigma is missing")]
    [InlineData("--psf defocus:radius=1e9", "at most 1000")]
    [InlineData("--psf @zero.npy", "add up to 0")]
    [InlineData("--psf gaussian:sigma=1 --psf-center 9,9", "inside it")]
    [InlineData("--psf gaussian:sigma=1 --boundry zero", "Did you mean --boundary?")]
    public void A_bad_psf_is_refused(string flags, string cause)
    {
        Save("b.npy", [Side, Side], _truth);
        Save("zero.npy", [1, 2], [1, -1]);

        AssertRefused($"deblur @b.npy {flags} -o @x.npy" + Settings, cause);
    }

    private static double[] Blur(Picture psf, double[] image) =>
        Observe(new BlurOperator([Side, Side], psf.Values.Span, [psf.Rows, psf.Columns], Boundary.Reflect), image, 0.4);
}
