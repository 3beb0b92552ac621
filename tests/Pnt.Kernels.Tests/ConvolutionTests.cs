using CsCheck;

namespace Pnt.Kernels.Tests;

public class ConvolutionTests
{
    private const double Tolerance = 1e-13;

    [Fact]
    public void Any_psf_centre_shape_and_boundary_matches_the_twin()
    {
        Gen.Select(Gen.Int[1, 70], Gen.Int[1, 150], Gen.Int[1, 12], Gen.Int[1, 20], Gen.Int[0, 4], Gen.Int[0, 9999]).Holds(150, c =>
        {
            var (rows, columns, psfRows, psfColumns, boundary, seed) = c;
            double[] psf = Numbers.Uniform(psfRows * psfColumns, seed);
            double sparsity = seed % 3 * 0.45;
            psf = [.. psf.Select((tap, i) => i == seed % psf.Length || Math.Abs(tap) > sparsity ? tap : 0)];
            AssertMatches(psf, new(1, psfRows, psfColumns), new(0, seed % psfRows, seed / 7 % psfColumns), new(1, rows, columns), boundary);
        });
    }

    [Fact]
    public void Volumes_match_the_twin()
    {
        Gen.Select(Gen.Int[1, 7], Gen.Int[1, 20], Gen.Int[1, 70], Gen.Int[1, 5], Gen.Int[0, 4], Gen.Int[0, 9999]).Holds(40, c =>
        {
            var (planes, rows, columns, psfPlanes, boundary, seed) = c;
            Extent shape = new(psfPlanes, 1 + seed % 4, 1 + seed % 5);
            AssertMatches(
                Numbers.Uniform(shape.Volume, seed),
                shape,
                new(seed % psfPlanes, 0, seed % 5),
                new(planes, rows, columns),
                boundary);
        });
    }

    [Theory]
    [InlineData(64, 128, 15, 15)]
    [InlineData(131, 1100, 3, 4)]
    [InlineData(1, 9001, 1, 75)]
    [InlineData(700, 1, 33, 1)]
    [InlineData(5, 7, 23, 30)]
    [InlineData(50, 45, 47, 52)]
    public void Many_tiles_and_large_psfs_match_the_twin(int rows, int columns, int psfRows, int psfColumns)
    {
        Extent shape = new(1, psfRows, psfColumns);
        for (int boundary = 0; boundary <= 4; boundary++)
        {
            AssertMatches(Numbers.Uniform(shape.Volume, 5), shape, new(0, psfRows / 2, psfColumns / 2), new(1, rows, columns), boundary);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Low_rank_psfs_take_the_separable_plan_and_match_the_twin(int rank)
    {
        Extent shape = new(1, 19, 26);
        double[] left = Numbers.Uniform(rank * shape.Rows, 1);
        double[] right = Numbers.Uniform(rank * shape.Columns, 2);
        double[] psf = [.. Enumerable.Range(0, (int)shape.Volume).Select(i =>
            Enumerable.Range(0, rank).Sum(k => left[k * shape.Rows + i / shape.Columns] * right[k * shape.Columns + i % shape.Columns]))];

        Assert.IsType<LowRankCorrelator>(new StencilPlans(new(psf, shape, default)).Choose(new(1, 67, 139)).Correlators[0]);
        for (int boundary = 0; boundary <= 4; boundary++)
        {
            AssertMatches(psf, shape, new(0, 9, 13), new(1, 67, 139), boundary);
        }
    }

    [Theory]
    [InlineData(23, 21, 127, 131)]
    [InlineData(70, 66, 67, 65)]
    [InlineData(97, 128, 128, 61)]
    public void Large_dense_psfs_are_split_and_lose_at_most_a_digit_for_each_level(int psfRows, int psfColumns, int rows, int columns)
    {
        Extent shape = new(1, psfRows, psfColumns);
        double[] psf = Numbers.Uniform(shape.Volume, 1);

        Assert.IsType<ToomCorrelator>(new StencilPlans(new(psf, shape, default)).Choose(new(1, rows, columns)).Correlators[0]);
        AssertMatches(psf, shape, new(0, psfRows / 3, psfColumns / 2), new(1, rows, columns), (int)Extension.Reflect, 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_symmetric_psf_wider_than_the_image_matches_the_twin(bool isEvenOnEachAxis)
    {
        double[] psf = [.. Enumerable.Range(0, 99).Select(i => (X: i % 11 - 5, Y: i / 11 - 4))
            .Select(p => 2 + Math.Cos(p.X) * Math.Cos(p.Y) + (isEvenOnEachAxis ? 0 : p.X * p.Y))];

        AssertMatches(psf, new(1, 9, 11), new(0, 4, 5), new(1, 3, 20), (int)Extension.Reflect);
    }

    [Fact]
    public void A_disc_takes_the_running_sum_and_matches_the_twin()
    {
        Extent shape = new(1, 21, 21);
        double[] psf = [.. Enumerable.Range(0, 441).Select(i => double.Hypot(i / 21 - 10, i % 21 - 10) <= 10 ? 0.3 : 0)];

        Assert.IsType<RunningSumCorrelator>(new StencilPlans(new(psf, shape, default)).Choose(new(1, 150, 77)).Correlators[0]);
        for (int boundary = 0; boundary <= 4; boundary++)
        {
            AssertMatches(psf, shape, new(0, 10, 10), new(1, 150, 77), boundary);
        }
    }

    [Fact]
    public void Trimming_drops_a_border_of_zeros_and_keeps_the_centre()
    {
        double[] psf = new double[9 * 9];
        (psf[2 * 9 + 5], psf[3 * 9 + 7]) = (1, 2);

        Stencil stencil = Stencil.OfConvolution(psf, new(1, 9, 9), new(0, 4, 4)).Trimmed();

        Assert.Equal([2, 0, 0, 0, 0, 1], stencil.Taps);
        Assert.Equal(new Extent(0, 1, -3), stencil.Offset);
    }

    [Fact]
    public void Wrong_lengths_and_overlap_are_refused()
    {
        using var blur = Convolution.Extended(new([1], new(1, 1, 1), default), new(1, 2, 2), Extension.Zero, Twin.One);
        double[] image = new double[4];

        Assert.Throws<ArgumentException>(() => blur.Multiply(new double[3], image));
        Assert.Throws<ArgumentException>(() => blur.MultiplyTranspose(image, image));
    }

    /// <summary>Boundaries 0 to 3 are the extensions, and 4 is a cropped output.</summary>
    private static void AssertMatches(
        double[] psf,
        Extent psfShape,
        Extent centre,
        Extent shape,
        int boundary,
        double tolerance = Tolerance)
    {
        Stencil stencil = Stencil.OfConvolution(psf, psfShape, centre).Trimmed();
        bool isCropped = boundary == 4;
        Extent before = isCropped ? stencil.ReachBefore : default;
        Extent input = isCropped ? before + shape + stencil.ReachAfter : shape;
        var extension = isCropped ? Extension.Zero : (Extension)boundary;
        Twin.AssertMatches(
            team => isCropped ? Convolution.Cropped(stencil, shape, team) : Convolution.Extended(stencil, shape, extension, team),
            (int)shape.Volume,
            (int)input.Volume,
            add =>
            {
                for (int output = 0; output < shape.Volume; output++)
                {
                    for (int tap = 0; tap < psf.Length; tap++)
                    {
                        Extent at = Unravel(output, shape) - Unravel(tap, psfShape) + centre + before;
                        int plane = Continue(at.Planes, input.Planes, extension);
                        int row = Continue(at.Rows, input.Rows, extension);
                        int column = Continue(at.Columns, input.Columns, extension);
                        if (plane >= 0 && row >= 0 && column >= 0)
                        {
                            add(output, (plane * input.Rows + row) * input.Columns + column, psf[tap]);
                        }
                        else
                        {
                            Assert.False(isCropped && psf[tap] != 0, "A cropped blur reads outside its input.");
                        }
                    }
                }
            },
            tolerance);
    }

    private static Extent Unravel(int i, Extent shape) =>
        new(i / shape.Columns / shape.Rows, i / shape.Columns % shape.Rows, i % shape.Columns);

    private static int Continue(int i, int length, Extension extension)
    {
        while (i < 0 || i >= length)
        {
            switch (extension)
            {
                case Extension.Zero:
                    return -1;
                case Extension.Reflect:
                    i = i < 0 ? -1 - i : 2 * length - 1 - i;
                    break;
                case Extension.Periodic:
                    i += i < 0 ? length : -length;
                    break;
                default:
                    i += i < 0 ? 1 : -1;
                    break;
            }
        }

        return i;
    }
}
