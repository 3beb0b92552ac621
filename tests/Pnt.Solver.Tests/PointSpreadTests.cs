namespace Pnt.Solver.Tests;

public class PointSpreadTests
{
    private const string Optics = "na=1.4,index=1.515,wavelength=0.5,pixel=0.025,step=0.05";

    [Fact]
    public void Moffat_has_its_width_and_airy_its_dark_ring()
    {
        Assert.Equal(0.5, Profile(PointSpread.Parse("moffat:fwhm=6,beta=3", [99, 99]), 1)[3], 1e-12);
        double[] airy = Profile(PointSpread.Parse("airy:radius=4", [99, 99]), 1);

        // The second is (2 J₁(v) / v)² at half the first zero, from tables.
        Assert.Equal(0, airy[4], 1e-12);
        Assert.Equal(0.3675, airy[2], 2e-4);
    }

    [Fact]
    public void A_microscope_has_the_textbooks_widths()
    {
        PointSpread wide =
            PointSpread.Parse($"widefield:{Optics}", [20, 30, 30]), flat = PointSpread.Parse($"widefield:{Optics}", [30, 30]);
        PointSpread narrow = PointSpread.Parse($"confocal:{Optics},pinhole=0.001", [20, 30, 30]);
        double lateral = 0.514 * 0.5 / 1.4, axial = 0.88 * 0.5 / (1.515 - Math.Sqrt(1.515 * 1.515 - 1.4 * 1.4));

        Numbers.AssertClose([lateral, lateral], [0.025 * FullWidth(Profile(wide, 1)), 0.025 * FullWidth(Profile(flat, 1))], 0.01);
        Numbers.AssertClose(axial, 0.05 * FullWidth(Profile(wide, wide.Shape[1] * wide.Shape[2])), 0.05);
        Numbers.AssertClose(0.72 * lateral, 0.025 * FullWidth(Profile(narrow, 1)), 0.02);
        Assert.Equal((3, 2), (wide.Shape.Length, flat.Shape.Length));
        Numbers.AssertClose(1, narrow.Values.ToArray().Sum(), 1e-9);
    }

    [Theory]
    [InlineData("defocus", "defocus:radius=3")]
    [InlineData("defocus", "defocus:radius=5.6,edge=1")]
    [InlineData("defocus", "defocus:radius=9")]
    [InlineData("motion", "motion:length=9,angle=65")]
    [InlineData("motion", "motion:length=21.5,angle=141")]
    [InlineData("motion:angle=20", "motion:length=14,angle=20")]
    [InlineData("motion:length=14", "motion:length=14,angle=100")]
    public void What_is_left_out_is_learned_from_a_picture(string given, string truth)
    {
        static double[] NumbersOf(string text) =>
            [.. text.Split(',').Where(part => !part.Contains("edge")).Select(part => Decimals.Parse(part.Split('=')[1])!.Value)];
        Shot shot =
            Shot.Of([160, 170], Shot.Leaves(190), noise: 2.5, truth).With((row, column, value) => row == column ? double.NaN : value);

        double[] found = NumbersOf($"{PointSpread.Parse(given, [160, 170], shot.Data)}"), expected = NumbersOf(truth);

        Numbers.AssertClose(expected[0], found[0], expected.Length == 1 ? 0.03 : 0.05);
        Assert.Equal(expected[^1], found[^1], 2.0);
    }

    [Fact]
    public void A_scene_with_a_direction_of_its_own_does_not_turn_the_motion()
    {
        var leaves = Shot.Leaves(660);
        Shot shot = Shot.Of([200, 200], (_, row, column) => leaves(0, 3 * row, column), noise: 2.5, "motion:length=10,angle=125");

        Spec found = Spec.Parse($"{PointSpread.Parse("motion", [200, 200], shot.Data)}", NamedPsfs.Kinds);

        Assert.Equal(10, found.Required("length"), 0.5);
        Assert.Equal(125, found.Required("angle"), 2.0);
    }

    [Fact]
    public void A_motion_with_no_angle_stays_level_unless_the_data_say_otherwise()
    {
        Shot level = Shot.Of([100, 100], Shot.Leaves(120), noise: 2.5, "motion:length=9,angle=0");

        Assert.Equal("motion:length=9", $"{PointSpread.Parse("motion:length=9", [100, 100], level.Data)}");
        Assert.Equal("motion:length=9", $"{PointSpread.Parse("motion:length=9", [10_000], level.Data)}");
    }

    [Theory]
    [InlineData("defocus", "at least 48×48")]
    [InlineData("moffat:fwhm=3,beta=1", "beta must be above 1")]
    [InlineData("widefield:na=1.4,index=1.33,wavelength=0.5,pixel=0.1,step=0.2", "below the immersion's index")]
    [InlineData("widefield:na=1,index=1.33,wavelength=520,pixel=0.1,step=0.2", "in microns")]
    [InlineData("widefield:na=1,index=1.33,wavelength=0.5,pixel=0.1,step=200", "out of all proportion")]
    [InlineData("confocal:na=1,index=1.33,wavelength=0.5,pixel=0.1", "step is missing")]
    public void Nonsense_is_refused_with_its_cure(string text, string cure) =>
        Assert.Contains(cure, Assert.ThrowsAny<ArgumentException>(() => PointSpread.Parse(text, [9, 20, 20])).Message);

    /// <summary>From the centre outward, over the peak.</summary>
    private static double[] Profile(PointSpread psf, int stride)
    {
        double[] taps = psf.Values.ToArray();
        int center = taps.Length / 2, count = (stride == 1 ? psf.Shape[^1] : psf.Shape[0]) / 2;
        return [.. Enumerable.Range(0, count).Select(i => taps[center + i * stride] / taps[center])];
    }

    private static double FullWidth(double[] profile)
    {
        int below = Array.FindIndex(profile, value => value < 0.5);
        return 2 * (below - (0.5 - profile[below]) / (profile[below - 1] - profile[below]));
    }
}
