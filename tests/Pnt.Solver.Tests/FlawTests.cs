namespace Pnt.Solver.Tests;

/// <summary>Each flaw is judged by the error that it leaves, over that of the same data without it.</summary>
public class FlawTests
{
    private static readonly Shot Photograph = Shot.Of([90, 100], Shot.Leaves(110), noise: 1.5);
    private static readonly InversionOptions Marked = Shot.Auto with { KeepsResidual = true };

    [Theory]
    [InlineData("hot")]
    [InlineData("dead")]
    [InlineData("column")]
    [InlineData("rows")]
    [InlineData("streak")]
    [InlineData("blotch")]
    [InlineData("border")]
    public void A_flaw_is_set_aside_and_costs_little(string flaw)
    {
        Shot flawed = Photograph.With((row, column, value) => flaw switch
        {
            "hot" when (row * 100 + column) % 2999 == 1500 => 4095,
            "dead" when (row * 100 + column) % 211 == 7 => 0,
            "column" when column == 40 => value + 60,
            "rows" when row is >= 30 and < 33 => 0,
            "streak" when row is > 10 and < 60 && column == 20 + row * 2 / 3 => value + 150,
            "blotch" when row is >= 50 and < 54 && column is >= 70 and < 73 => value + 400,
            "border" when row < 2 || column == 99 => 0,
            _ => value,
        });
        bool[] isFlawed = [.. flawed.Data.Zip(Photograph.Data, (a, b) => a != b)];

        InversionResult result = flawed.Run(Marked);

        Assert.InRange(flawed.Error(result), 0, 1.15 * Photograph.Error(Photograph.Run()));
        Assert.Equal(isFlawed, result.SetAside);
        Assert.Equal((isFlawed.Count(true), isFlawed.Count(false)), (result.Frames[0].SetAsideCount, result.Frames[0].ObservedCount));
        Numbers.AssertClose(1.5, result.Frames[0].NoiseStd, 0.1);
        Assert.True(flawed.Error(flawed.Run(Shot.Auto with { SetsOutliersAside = false })) > 1.3 * flawed.Error(result));
    }

    [Fact]
    public void A_border_that_is_only_out_of_place_shows_in_the_residual()
    {
        Shot sharp = Shot.Of([90, 100], Shot.Leaves(110), noise: 0.5, "motion:length=9,angle=40");
        Shot flawed = sharp.With((row, column, value) => row < 3 ? sharp.Data[(5 - row) * 100 + column] : value);

        InversionResult result = flawed.Run(Marked);

        Assert.All(result.SetAside[..200], Assert.True);
        Assert.InRange(result.Frames[0].SetAsideCount, 200, 600);
        Assert.True(flawed.Error(result) < flawed.Error(flawed.Run(Shot.Auto with { SetsOutliersAside = false })));
    }

    [Fact]
    public void A_saturated_lamp_spoils_no_more_than_a_mask_would_and_a_white_patch_stays_white()
    {
        Func<int, int, int, double> leaves = Shot.Leaves(110);
        double Scene(int plane, int row, int column) =>
            (row, column) == (30, 70) ? 40_000 : row is > 60 and < 90 && column is > 20 and < 50 ? 400 : leaves(plane, row, column);
        Shot shot = Shot.Of([90, 100], Scene, noise: 1, "motion:length=9,angle=45").With((_, _, value) => Math.Min(Math.Round(value), 255));
        double DimError(InversionResult result) =>
            Numbers.Norm([.. result.Solution.Select((value, i) => i / 100 < 50 && shot.Truth[i] < 255 ? value - shot.Truth[i] : 0)]);

        InversionResult found = shot.Run();

        Assert.InRange(found.Frames[0].SetAsideCount, shot.Data.Count(255), 1.2 * shot.Data.Count(255));
        Assert.True(
            DimError(found) < 1.1 * DimError(shot.Run(Shot.Auto with { Mask = Array.ConvertAll(shot.Data, b => b < 255 ? 1.0 : 0) })));
        Assert.True(found.Solution[72 * 100 + 32] >= 255);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2.0)]
    public void Stars_edges_and_faint_counts_are_no_outliers(double? noise)
    {
        Assert.Equal(0, Shot.Of([80, 80], Shot.Stars(200, sky: 0.3, flux: 3000), noise).Run().Frames[0].SetAsideCount);
        Assert.Equal(0, Shot.Of([80, 80], Shot.Leaves(100), noise).Run().Frames[0].SetAsideCount);
    }

    [Fact]
    public void Outliers_of_any_model_are_found_and_do_not_mislead_the_noise()
    {
        Bench bench = Bench.Of("shaw", 300, noiseLevel: 0.01);
        double[] clean = Bench.Noisy(bench.Model.Times(bench.Truth), 0.02, 1);
        double[] data = [.. clean.Select((value, i) => i % 50 == 20 ? value + 30 : value)];

        InversionResult found = Inversion.Run(bench.Model, data, new() { SetsOutliersAside = true });

        Assert.Equal(6, found.Frames[0].SetAsideCount);
        Numbers.AssertClose(0.02, found.Frames[0].NoiseStd, 0.1);
        double error = Numbers.Distance(bench.Truth, Inversion.Run(bench.Model, clean).Solution);
        Assert.InRange(Numbers.Distance(bench.Truth, found.Solution), 0, 1.2 * error);
    }

    [Fact]
    public void The_gain_and_the_offset_of_a_camera_are_estimated()
    {
        Shot counts = Shot.Of([128, 128], (plane, row, column) => row < 40 ? 1 : Shot.Leaves(20)(plane, row / 7, column / 7), noise: null);

        NoiseLaw law = counts.With((_, _, value) => 100 + 4 * value).Run().Noise;

        Numbers.AssertClose(4, law.Gain!.Value, 0.1);
        Numbers.AssertClose(100, law.Offset!.Value, 0.03);
        Assert.Equal(NoiseLaw.Poisson(1, 0, 0), counts.Run().Noise);
        Assert.Equal(law, NoiseLaw.Parse($"{law}"));
        Assert.Equal(NoiseLaw.Gaussian, Photograph.Run().Noise);
    }

    [Fact]
    public void The_gain_of_counts_is_found_for_a_matrix_too()
    {
        double[] matrix = [.. Numbers.Uniform(600 * 30, 1).Select(value => Math.Pow(value, 8))];
        using LinearOperator model = LinearOperator.Dense(600, 30, matrix);
        double[] data = Shot.Counted(model.Times([.. Enumerable.Range(0, 30).Select(i => 30 + 20 * Math.Sin(i / 4.0))]), 1).Times(3);

        Numbers.AssertClose(3, Inversion.Run(model, data, new() { Noise = NoiseLaw.Poisson(offset: 0, read: 0) }).Noise.Gain!.Value, 0.15);
    }

    [Fact]
    public void Noise_that_a_camera_has_smoothed_is_not_taken_for_detail()
    {
        Shot clean = Shot.Of([128, 128], Shot.Leaves(150), noise: 0, "motion:length=9,angle=20");
        using var smoothing = new BlurOperator([128, 128], PointSpread.Parse("gaussian:sigma=0.8", [1]).Values, [7, 7]);
        double[] noise = smoothing.Times(Numbers.Normal(smoothing.Columns, 1));
        Shot shot = clean.With((row, column, value) => Math.Round(value + 2 * 128 / Numbers.Norm(noise) * noise[row * 128 + column]));

        InversionResult found = shot.Run();

        InversionResult white = shot.Run(new() { Prior = Prior.Smooth });
        Assert.InRange(found.Frames[0].NoiseStd, 3 * white.Frames[0].NoiseStd, 4);
        Assert.Empty(found.Warnings);
        Assert.InRange(shot.Error(found), 0, 0.7 * shot.Error(white));
    }
}
