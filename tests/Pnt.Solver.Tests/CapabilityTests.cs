namespace Pnt.Solver.Tests;

/// <summary>What operators say of themselves: layouts and excerpts.</summary>
public class CapabilityTests
{
    [Fact]
    public void A_large_blur_is_cropped_where_it_has_detail()
    {
        using BlurOperator blur = Bench.Blur(200, Psfs.Gaussian(0.5), Boundary.Reflect);
        double[] data = [.. Numbers.Normal(40_000, 1).Select((value, i) => i / 200 >= 136 && i % 200 < 64 ? value : 0)];
        data[0] = double.NaN;

        Excerpt crop = blur.CreateExcerpt(ExcerptPurpose.Noise, data)!;

        Assert.Equal(data.Where(value => Math.Abs(value) > 0), crop.Rows.ToArray().Select(row => data[row]));
        Assert.Equal([64, 64], crop.Model.Layout.FrameShape.ToArray());
        Assert.Null(blur.CreateExcerpt(ExcerptPurpose.Prior, data));
    }

    [Fact]
    public void A_scan_is_thinned()
    {
        double[] degrees = [.. Enumerable.Range(0, 256).Select(view => 0.7 * view)], image = Numbers.Normal(256, 2);
        using LinearOperator scan = LinearOperator.Tomography(new() { Degrees = degrees, Detectors = 64, Size = 16 });
        double[] data = scan.Times(image);

        Excerpt views = scan.CreateExcerpt(ExcerptPurpose.Prior, data)!;

        Assert.Equal([64, 64], views.Model.Layout.DataShape.ToArray());
        Numbers.AssertClose([.. views.Rows.ToArray().Select(row => data[row])], views.Model.Times(image), 1e-12);
    }

    [Fact]
    public void A_wrapped_blur_learns_the_same_and_can_have_a_psf_error()
    {
        using BlurOperator blur = Bench.Blur(240, Psfs.Gaussian(1), Boundary.Unknown);
        using var wrapped = new CountedOperator(blur);
        double[] clean = blur.Times(Phantoms.SheppLogan(blur.SolutionShape[0]).Values.ToArray());
        double[] data = [.. clean.Zip(Numbers.Normal(blur.Rows, 1), (value, noise) => value + 0.05 * noise)];
        NoiseModel noise = NoiseModel.White(blur.Rows, 0.05);

        LearnedPrior expected = Tuning.LearnPrior(blur, noise, data, blur.SolutionShape);
        LearnedPrior learned = Tuning.LearnPrior(wrapped, noise, data, wrapped.Layout.Grid);

        // Its one product shows that it leaves the blur as it is.
        Assert.Equal((expected.Kernel.ToString(), expected.PsfError, 1), (learned.Kernel.ToString(), learned.PsfError, wrapped.Products));
        using Covariance prior = Covariance.Identity(blur.Columns);
        SolverOptions options = new() { PsfError = 0.05, FixedLambda = 0.01, Tolerance = 1e-8 };
        Numbers.AssertClose(
            InverseSolver.SolveOnce(blur, prior, noise, data, options).Solution,
            InverseSolver.SolveOnce(wrapped, prior, noise, data, options).Solution,
            1e-7);
    }

    [Fact]
    public void A_layout_finds_its_frame_among_the_unknowns()
    {
        var layout = new ModelLayout([5], grid: [3, 4], frameShape: [2, 2], frameOrigin: [1, 1]);
        double[] frame = new double[4], unknowns = new double[12];

        layout.CopyFrame([.. Enumerable.Range(0, 12).Select(i => (double)i)], frame);
        layout.ExtendFrame(frame, unknowns);

        Assert.Equal([5, 6, 9, 10], frame);
        Assert.Equal([5, 5, 6, 6, 5, 5, 6, 6, 9, 9, 10, 10], unknowns);
    }

    [Fact]
    public void A_frame_outside_its_grid_is_refused()
    {
        Assert.Throws<ArgumentException>(() => new ModelLayout([5], [3, 4], [2, 2], [2, 1]));
        Assert.Throws<ArgumentException>(() => new ModelLayout([5], [3, 4], [12]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ModelLayout([5], [65536, 65536]));
    }
}
