namespace Pnt.Solver.Tests;

public class BlurProblemTests
{
    private static readonly InversionOptions Given = new()
    {
        NoiseStd = 1,
        Prior = Prior.Parse("exponential:l=3"),
        Solver = new() { FixedLambda = 100, Tolerance = 1e-8 },
    };

    private readonly List<InversionWarning> _warnings = [];

    [Fact]
    public void A_colour_PSF_gives_each_channel_its_own_with_masks_and_error_bars_in_place()
    {
        ShapedArray[] psfs = [.. ((double[])[1.4, 1.45, 1.6]).Select(NamedPsfs.Gaussian)];
        double[] data = Numbers.Uniform(20 * 22 * 3, 1), mask = [.. data.Select((_, i) => i % 7 == 0 ? 0.0 : 1)];
        ShapedArray psf = new([13, 13, 3], Enumerable.Range(0, 13 * 13 * 3).Select(i => psfs[i % 3].Values.Span[i / 3]).ToArray());
        InversionOptions options = Given with { KeepsSamples = true, SampleCount = 2, KeepsResidual = true };
        static double[] Channel(double[] values, int channel) => [.. values.Where((_, i) => i % 3 == channel)];

        InversionResult all = Solve(new([20, 22, 3], data), new() { Psf = psf, AxisNames = "YXC" }, options, new([20, 22, 3], mask));

        for (int c = 0; c < 3; c++)
        {
            InversionResult one = Solve(new([20, 22], Channel(data, c)), new() { Psf = psfs[c] }, options, new([20, 22], Channel(mask, c)));
            Assert.Equal(one.Solution, Channel(all.Solution, c));
            Assert.Equal(one.Samples, Channel(all.Samples, c));
            Assert.Equal(one.Residual, Channel(all.Residual, c));
            Assert.Equal(one.Frames[0].Solve.ResidualSquared, all.Frames[c].Solve.ResidualSquared);
        }
    }

    [Theory]
    [InlineData(new[] { 1, 1, 9, 8 }, null, 2, new[] { 9, 8 }, 1, 1)]
    [InlineData(new[] { 9, 8, 1 }, null, 2, new[] { 9, 8 }, 1, 1)]
    [InlineData(new[] { 2, 4, 9, 8 }, null, 2, new[] { 9, 8 }, 8, 1)]
    [InlineData(new[] { 2, 4, 9, 8 }, null, 3, new[] { 4, 9, 8 }, 2, 1)]
    [InlineData(new[] { 4, 9, 8, 3 }, null, 3, new[] { 4, 9, 8 }, 3, 1)]
    [InlineData(new[] { 4, 2, 9, 8 }, "ZCYX", 3, new[] { 4, 9, 8 }, 2, 2)]
    [InlineData(new[] { 4, 2, 9, 8 }, "ZCYX", 2, new[] { 9, 8 }, 8, 2)]
    [InlineData(new[] { 9, 8, 2 }, "YXC", 2, new[] { 9, 8 }, 2, 2)]
    [InlineData(new[] { 4, 9, 8 }, "CYX", 3, new[] { 4, 9, 8 }, 1, 1)]
    public void The_axes_give_the_frames_and_keep_the_shape(int[] shape, string? axes, int rank, int[] frame, int count, int parts)
    {
        int[] sides = [.. Enumerable.Repeat(3, rank)];
        ShapedArray image = new(shape, Numbers.Uniform(shape.Aggregate((a, b) => a * b), 1));
        ShapedArray psf = new(sides, Enumerable.Repeat(1.0, (int)Math.Pow(3, rank)).ToArray());

        Problem problem = Pose(image, new() { Psf = psf, AxisNames = axes });
        problem.DisposeModels();

        Assert.Equal(frame, problem.DataLayout.FrameShape);
        Assert.Equal(shape, problem.DataLayout.Shape);
        Assert.Equal((count, parts), (problem.DataLayout.Count, problem.Parts?.Frames.Length ?? 1));
        Assert.Equal(
            image.Values.ToArray().Order(),
            Enumerable.Range(0, count).SelectMany(index => problem.DataLayout.Extract(image.Values.Span, index)).Order());
    }

    [Fact]
    public void Channels_that_a_cancellation_leaves_out_are_NaN()
    {
        Problem problem = Pose(new([2, 20, 22], Numbers.Uniform(880, 1)), new() { PsfName = "gaussian:sigma=1", AxisNames = "CYX" });
        using CancellationTokenSource stop = new();

        InversionResult result =
            Inversion.Run(problem.Model, problem.Data.Span, problem.Complete(Given, new()), _ => stop.Cancel(), stop.Token);
        problem.DisposeModels();

        Assert.Equal(SolveStatus.Cancelled, result.Status);
        Assert.All(result.Solution[..440], value => Assert.Equal(double.NaN, value));
    }

    [Theory]
    [InlineData(15)]
    [InlineData(16)]
    public void A_PSF_in_its_corner_is_moved_but_a_decay_is_not(int side)
    {
        double At(int row, int column) => Math.Exp(-(row * row + row * column + 2 * column * column) / 5.0);
        int Wrapped(int index) => (index + side / 2) % side - side / 2;
        double[] corner = [.. Enumerable.Range(0, side * side).Select(i => At(Wrapped(i / side), Wrapped(i % side)))];
        double[] middle = [.. Enumerable.Range(0, side * side).Select(i => At(i / side - side / 2, i % side - side / 2))];

        Numbers.AssertClose(PsfOf(new([side, side], middle), new()).Taps, PsfOf(new([side, side], corner), new()).Taps, 1e-14);
        PsfOf(new([side], Enumerable.Range(0, side).Select(i => Math.Exp(-i / 2.0)).ToArray()), new());

        Assert.Equal([WarningKind.PsfInCorner, WarningKind.PsfOffCenter], _warnings.Select(warning => warning.Kind));
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.7)]
    [InlineData(1.6)]
    public void A_resampled_PSF_has_the_width_that_its_calibration_gives(double scale)
    {
        const double Sigma = 3;

        Psf psf = PsfOf(NamedPsfs.Gaussian(Sigma / scale), new() { Voxel = new(null, 1, 1), PsfVoxel = new(null, scale, scale) });

        double variance = psf.Taps.Select((tap, i) => tap * Math.Pow(i % psf.Shape[1] - psf.Center[1], 2)).Sum();
        Numbers.AssertClose([1, Sigma], [psf.Taps.Sum(), Math.Sqrt(variance)], 0.01);
        Assert.True(psf.Taps.Min() > -1e-15);
        Assert.Equal(WarningKind.PsfResampled, Assert.Single(_warnings).Kind);
    }

    [Fact]
    public void A_turned_PSF_is_named_and_the_right_one_is_not()
    {
        double[] taps = [.. Enumerable.Range(0, 121).Select(i => i / 11 == 2 && i % 11 > 1 ? 1.0 : i % 11 == 2 && i / 11 > 2 ? 1.5 : 0)];
        using BlurOperator blur = new([120, 130], [.. taps.Select(tap => tap / taps.Sum())], [11, 11]);
        var scene = Shot.Leaves(140);
        double[] sharp = [.. Enumerable.Range(0, blur.Columns).Select(i => scene(0, i / blur.SolutionShape[1], i % blur.SolutionShape[1]))];
        ShapedArray image = new([120, 130], Bench.Noisy(blur.Times(sharp), 1, seed: 1));
        bool Warns(bool isFlipped)
        {
            Pose(image, new() { Psf = new([11, 11], taps), IsPsfFlipped = isFlipped }).DisposeModels();
            return _warnings.Exists(warning => warning.Kind == WarningKind.PsfTurned);
        }

        Assert.False(Warns(isFlipped: false));
        Assert.True(Warns(isFlipped: true));
    }

    [Fact]
    public void A_wavelet_keeps_its_scale_only_when_asked()
    {
        ShapedArray balanced = new([3], new[] { -1.0, 2, -1 });

        Assert.Contains("RawPsf", Assert.Throws<SettingException>(() => PsfOf(balanced, new())).Message);
        Assert.Equal([-1, 2, -1], PsfOf(balanced, new() { IsPsfRaw = true }).Taps);
        Assert.Empty(_warnings);
        PsfOf(new([3], new[] { -1.0, 2.2, -1 }), new());
        Assert.Equal(WarningKind.PsfLikeWavelet, Assert.Single(_warnings).Kind);
    }

    [Fact]
    public void Bad_pixels_are_the_opposite_of_a_mask_and_a_mix_up_is_named()
    {
        Problem problem = Pose(new([4], new double[4]), new() { PsfName = "gaussian:sigma=1" });
        ShapedArray marks = new([4], new[] { 0.0, 8, 0, 0 });
        problem.DisposeModels();

        Assert.Equal([1, 0, 1, 1], problem.Complete(Given, new() { BadPixels = marks }, _warnings.Add).Mask.Values.ToArray());
        Assert.Empty(_warnings);
        problem.Complete(Given, new() { Mask = marks }, _warnings.Add);
        Assert.Contains("BadPixels", Assert.Single(_warnings).Message);
    }

    [Theory]
    [InlineData(12, 8, 0)]
    [InlineData(8, 12, 1)]
    public void A_matrix_shows_which_way_its_grid_was_flattened(int rows, int columns, int warnings)
    {
        static double Blur(int i, int j) => Math.Exp(-(Math.Pow(i / 8 - j / 8, 2) + Math.Pow(i % 8 - j % 8, 2)) / 4);
        using var model = LinearOperator.Dense(96, 96, Enumerable.Range(0, 96 * 96).Select(k => Blur(k / 96, k % 96)).ToArray());

        Problem problem = Problem.Of(model, new([96], new double[96]), [rows, columns], isColumnMajor: false, Vocabulary.CSharp);
        GridOrder.WarnIfByColumns(problem, Vocabulary.CSharp, _warnings.Add);

        Assert.Equal(warnings, _warnings.Count);
    }

    private Workshop Workshop() =>
        new(Vocabulary.CSharp, WorkerTeam.Shared, MemoryBudget.ForProcess(null, Vocabulary.CSharp), _warnings.Add);

    private Psf PsfOf(ShapedArray array, BlurSettings blur) => Psf.Of(array, blur, Workshop());

    private Problem Pose(ShapedArray image, BlurSettings blur) => BlurProblem.Pose(image, blur, Workshop());

    private InversionResult Solve(ShapedArray image, BlurSettings blur, InversionOptions options, ShapedArray mask)
    {
        Problem problem = Pose(image, blur);
        InversionResult result = Inversion.Run(problem.Model, problem.Data.Span, problem.Complete(options, new() { Mask = mask }));
        problem.DisposeModels();
        return result;
    }
}
