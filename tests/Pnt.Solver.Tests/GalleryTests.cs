namespace Pnt.Solver.Tests;

public class GalleryTests
{
    [Fact]
    public void Every_psf_is_positive_and_sums_to_one()
    {
        foreach (Picture psf in new[] { Psfs.Gaussian(1.3), Psfs.Defocus(4.5), Psfs.Motion(9, 30), Psfs.Shake(14, 2), Psfs.Speckle(21, 2) })
        {
            Assert.Equal(1, psf.Values.ToArray().Sum(), 1e-13);
            Assert.All(psf.Values.ToArray(), tap => Assert.True(tap >= 0));
        }
    }

    [Fact]
    public void Motion_is_equal_taps_along_an_axis_and_turns_counter_clockwise()
    {
        Assert.Equal([0, 0, 0, 1.0 / 3, 1.0 / 3, 1.0 / 3, 0, 0, 0], Psfs.Motion(3, 0).Values.ToArray());
        Assert.True(Psfs.Motion(3, 45).Values.Span is [0, _, > 0, ..]);
    }

    [Theory]
    [InlineData("heat", 64, 5e-2)]
    [InlineData("blurspeckle", 16, 5e-3)]
    [InlineData("spherical", 16, 1e-2)]
    public void The_noise_has_the_papers_level_and_exactly_its_expected_norm(string name, int size, double level)
    {
        Bench bench = Bench.Of(name, size);
        double[] clean = bench.Model.Times(bench.Truth);
        double[] noise = [.. bench.Data.Zip(clean, (b, ax) => b - ax)];

        Numbers.AssertClose(level, Numbers.Norm(noise) / Numbers.Norm(clean), 0.1);
        bench.Noise.Whiten(noise);
        Numbers.AssertClose(noise.Length, Numbers.Dot(noise, noise), 1e-10);
    }
}
