namespace Pnt.Solver.Tests;

/// <summary>Large frames, made small by asking for small tiles.</summary>
public class TileTests
{
    private const int Rows = 230, Columns = 301;
    private static readonly InversionOptions Tiled = new() { Prior = Prior.Smooth, TileValues = 110 * 110 };

    [Theory]
    [InlineData("230 301")]
    [InlineData("40 3000")]
    [InlineData("70 75 81")]
    public void The_weights_add_up_to_one(string text)
    {
        int[] shape = [.. text.Split(' ').Select(int.Parse)];
        using var blur = new BlurOperator(shape, [0.5, 0.5], [2]);
        Tiling tiling = Tiling.For(blur.Form, 110 * 110)!;
        double[] frame = Numbers.Normal(2 * blur.Rows, 1), tile = new double[3 * tiling.Tile.Volume], sum = new double[blur.Rows];
        double squares = 0;

        for (int index = 0; index < tiling.Count; index++)
        {
            tiling.Gather(index, frame, 2, tile, 3);
            tiling.Blend(index, tile, 3, sum, 1);
            squares += tiling.SumOfSquares(index, tile, 3);
        }

        Numbers.AssertClose([.. frame.Where((_, i) => i % 2 == 0)], sum, 1e-14);
        Numbers.AssertClose(Numbers.Dot(sum, sum), squares, 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void Tiles_move_the_answer_by_far_less_than_its_error_bars(double psfError)
    {
        var (blur, data) = Photograph(channels: 1);
        InversionOptions options = Tiled with { FindsErrorBars = true, KeepsResidual = true, Solver = new() { PsfError = psfError } };

        InversionResult tiled = Inversion.Run(blur, data, options);

        FrameResult frame = tiled.Frames[0];
        InversionOptions same = options with
        {
            Prior = tiled.Prior,
            NoiseStd = frame.NoiseStd,
            PriorMean = frame.PriorMean!.Value,
            Solver = options.Solver with { FixedLambda = frame.Solve.Lambda },
        };
        InversionResult whole = Inversion.Run(blur, data, same with { TileValues = 0 });
        Assert.Equal((SolveStatus.Converged, blur.Rows), (tiled.Status, frame.ObservedCount));
        Assert.NotEqual(whole.Solution, tiled.Solution);
        Assert.InRange(whole.Solution.Select((x, i) => Math.Abs(x - tiled.Solution[i]) / whole.StandardDeviation[i]).Max(), 0, 0.2);
        Numbers.AssertClose(whole.StandardDeviation, tiled.StandardDeviation, 0.02);
        Numbers.AssertClose(whole.Residual, tiled.Residual, 0.02);
        Numbers.AssertClose(whole.Frames[0].Solve.ResidualSquared, frame.Solve.ResidualSquared, 0.002);
        Numbers.AssertClose(0.02, frame.NoiseStd, 0.03);
        Assert.Equal(tiled.Solution, Inversion.Run(blur, data, same).Solution);
    }

    [Fact]
    public void Each_frame_of_a_stack_in_colour_has_its_own_settings_and_its_own_holes()
    {
        var (blur, picture) = Photograph(channels: 3);
        double[] data = [.. picture, .. picture.Times(10)], mask = [.. Enumerable.Range(0, blur.Rows).Select(i => i % 997 == 0 ? 0.0 : 1)];
        data[picture.Length + 3001] = double.NaN;
        List<double> fractions = [];

        InversionResult result = Inversion.Run(blur, data, Tiled with { Channels = 3, Mask = mask }, step => fractions.Add(step.Fraction));

        int observed = (int)mask.Sum();
        Assert.Equal([observed, observed, observed, observed, observed - 1, observed], result.Frames.Select(frame => frame.ObservedCount));
        Numbers.AssertClose([0.02, 0.04, 0.06, 0.2, 0.4, 0.6], [.. result.Frames.Select(frame => frame.NoiseStd)], 0.05);
        Numbers.AssertClose(result.Solution[..picture.Length].Times(10), result.Solution[picture.Length..], 1e-3);
        Assert.Equal(fractions.Order(), fractions);
        Assert.InRange(fractions[^1], 0.98, 1 + 1e-12);
    }

    [Fact]
    public void A_tile_with_no_data_takes_the_mean_and_flat_data_stay_flat()
    {
        var (blur, data) = Photograph(channels: 1);
        Extent tile = Tiling.For(blur.Form, Tiled.TileValues)!.Tile;
        double[] holed = [.. data.Select((value, i) => i / Columns < tile.Rows && i % Columns < tile.Columns ? double.NaN : value)];

        InversionResult result = Inversion.Run(blur, holed, Tiled);

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(result.Frames[0].PriorMean!.Value, result.Solution[0], 1e-9);
        Assert.All(Inversion.Run(blur, [.. data.Select(_ => 7.0)], Tiled).Solution, value => Assert.Equal(7, value, 1e-9));
    }

    [Fact]
    public void A_picture_that_is_cancelled_is_NaN_and_one_that_is_not_fits_the_memory_that_was_named()
    {
        var (blur, data) = Photograph(channels: 1);
        using var cancellation = new CancellationTokenSource();
        using var inversion = new Inversion(blur, Tiled);
        void Stop(InversionProgress progress)
        {
            if (progress.Fraction > 0.3)
            {
                cancellation.Cancel();
            }
        }

        InversionResult stopped = inversion.Solve(data, null, Stop, cancellation.Token);

        Assert.Equal((SolveStatus.Cancelled, false), (stopped.Status, stopped.Frames[0].HasSolution));
        Assert.All(stopped.Solution, value => Assert.True(double.IsNaN(value)));
        InversionOptions limited = Tiled with { Solver = new() { MemoryLimit = inversion.RequiredBytes(data.Length) } };
        Assert.Equal(inversion.Solve(data).Solution, Inversion.Run(blur, data, limited).Solution);
    }

    private static (BlurOperator Blur, double[] Data) Photograph(int channels)
    {
        Picture psf = Psfs.Shake(5, 2);
        var blur = new BlurOperator([Rows, Columns], psf.Values.Span, [psf.Rows, psf.Columns]);
        double[] clean = blur.Times(SpectralTests.Draw(CovarianceKernel.Matern(6, 1), blur.SolutionShape.ToArray()));
        double[][] noisy = [.. Enumerable.Range(1, channels).Select(channel => Bench.Noisy(clean, 0.02 * channel, channel))];
        return (blur, [.. Enumerable.Range(0, channels * blur.Rows).Select(i => noisy[i % channels][i / channels])]);
    }
}
