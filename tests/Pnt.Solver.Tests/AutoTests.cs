namespace Pnt.Solver.Tests;

public class AutoTests
{
    private const string Microscope = "widefield:na=1.3,index=1.515,wavelength=0.52,pixel=0.15,step=0.4";

    internal static Shot Scene(string name, WorkerTeam? team = null) => name switch
    {
        "photograph" => Shot.Of([96, 101], Shot.Leaves(110), 2, "motion:length=9,angle=30", team),
        "stars" => Shot.Of([80, 90], Shot.Stars(150, sky: 100), 3, team: team),
        "counted stars" => Shot.Of([80, 90], Shot.Stars(150, sky: 2), null, team: team),
        "spectrum" => Shot.Of([900], Shot.Stars(60, sky: 10, flux: 100), 1, "gaussian:sigma=3", team),
        "steps" => Shot.Of([600], (_, _, i) => i / 50 * 37 % 100, 1, "gaussian:sigma=4", team),
        "stack" => Shot.Of([12, 32, 32], Shot.Stars(400, sky: 2, flux: 2000), null, Microscope, team),
        "waves" => Shot.Of([80, 90], (_, row, column) => 100 + 50 * Math.Sin(row / 7.0) * Math.Cos(column / 11.0), 1, team: team),
        "blob" => Shot.Of(
            [80, 90], (_, row, column) => 20 + 200 * Math.Exp(-Math.Pow(double.Hypot(row - 40, column - 50) / 15, 2)), 1, team: team),
        _ => Shot.Of([80, 90], (_, _, _) => 50, 5, team: team),
    };

    [Theory]
    [InlineData("photograph", "patches", false, 0.75)]
    [InlineData("stars", "roughness", false, 0.3)]
    [InlineData("counted stars", "roughness", true, 0.5)]
    [InlineData("spectrum", "roughness", false, 0.8)]
    [InlineData("steps", "tv", false, 0.7)]
    [InlineData("waves", "matern", false, 1.02)]
    [InlineData("blob", "matern", false, 1.02)]
    [InlineData("noise", "matern", false, 1.02)]
    public void It_picks_what_suits_and_is_no_worse_than_the_smooth_prior(string scene, string prior, bool isCounts, double mostShare)
    {
        Shot shot = Scene(scene);

        InversionResult result = shot.Run();

        Assert.StartsWith(prior, $"{result.Prior}");
        Assert.Equal(isCounts, result.Noise.IsPoisson);
        Assert.NotNull(result.Prior.Kernel);
        Assert.Empty(result.Warnings);
        Assert.InRange(shot.Error(result), 0, mostShare * shot.Error(shot.Run(new() { Prior = Prior.Smooth })));
    }

    [Fact]
    public void A_stack_that_is_thinner_than_its_PSF_is_taken_for_a_microscopes_even_if_it_is_smooth()
    {
        Shot shot = Shot.Of([4, 32, 32], (_, row, column) => 30 + 20 * Math.Sin(row / 3.0) * Math.Cos(column / 4.0), null, Microscope);

        InversionResult result = shot.Run();

        Assert.Equal("roughness", $"{result.Prior}");
        Assert.True(shot.Error(result) < Numbers.Distance(shot.Data, shot.Truth));
    }

    [Fact]
    public void A_microscopes_stack_of_counts_is_sharpened_and_never_negative()
    {
        Shot shot = Scene("stack");

        InversionResult result = shot.Run();

        Assert.Equal(("roughness", true, (0, double.PositiveInfinity)), ($"{result.Prior}", result.Noise.IsPoisson, result.Bounds));
        Assert.True(result.Solution.Min() >= 0);
        Assert.InRange(shot.Error(result), 0, 0.5 * Numbers.Distance(shot.Truth, shot.Data));
    }

    [Theory]
    [InlineData("photograph", 1e-4)]
    [InlineData("counted stars", 0.02)]
    [InlineData("steps", 2e-3)]
    public void Units_change_little_and_threads_nothing(string scene, double tolerance)
    {
        using WorkerTeam one = new(1), three = new(3);
        Shot shot = Scene(scene, one);

        double[] x = shot.Run().Solution;

        Assert.Equal(x, Scene(scene, three).Run().Solution);
        foreach (double factor in (double[])[1e-9, 1e9])
        {
            Numbers.AssertClose(x.Times(factor), shot.With((_, _, value) => factor * value).Run().Solution, tolerance);
        }
    }

    [Theory]
    [InlineData("photograph")]
    [InlineData("counted stars")]
    public void What_it_picked_gives_the_same_bits_by_name(string scene)
    {
        Shot shot = Scene(scene);

        InversionResult result = shot.Run();

        InversionOptions named = new() { Prior = result.Prior, Noise = result.Noise, Bounds = result.Bounds, SetsOutliersAside = true };
        Assert.Equal(result.Solution, shot.Run(named).Solution);
    }

    [Fact]
    public void Colour_channels_help_each_other()
    {
        Func<int, int, int, double> leaves = Shot.Leaves(110);
        Shot Channel(int index) => Shot.Of([90, 90], (_, row, column) => (1 - 0.15 * index) * leaves(0, row, column), 6, seed: index);
        Shot[] channels = [Channel(0), Channel(1), Channel(2)];
        double[] Woven(double[][] planes) => [.. Enumerable.Range(0, 3 * 8100).Select(i => planes[i % 3][i / 3])];
        double[] truth = Woven([.. channels.Select(shot => shot.Truth)]), apart = Woven([.. channels.Select(shot => shot.Run().Solution)]);

        InversionResult together =
            Inversion.Run(channels[0].Blur, Woven([.. channels.Select(shot => shot.Data)]), Shot.Auto with { Channels = 3 });

        Assert.InRange(Numbers.Distance(truth, together.Solution), 0, 0.95 * Numbers.Distance(truth, apart));
    }

    [Fact]
    public void Error_bars_are_wide_at_edges_and_cover_the_truth_there()
    {
        // Each pixel of a camera averages a part of the scene.
        Func<int, int, int, double> leaves = Shot.Leaves(330);
        double Pixel(int row, int column) => Enumerable.Range(0, 9).Average(i => leaves(0, 3 * row + i / 3, 3 * column + i % 3));
        Shot shot = Shot.Of([96, 101], (_, row, column) => Pixel(row, column), 2, "motion:length=9,angle=30");
        double Slope(int i) => double.Hypot(shot.Truth[i + 1] - shot.Truth[i - 1], shot.Truth[i + 101] - shot.Truth[i - 101]);
        int[] all = [.. Enumerable.Range(101, 94 * 101).OrderBy(Slope)], steepest = all[^(all.Length / 10)..];

        InversionResult result = shot.Run(Shot.Auto with { KeepsSamples = true, SampleCount = 30, Bounds = (40, 300) });

        double[] bars = result.StandardDeviation;
        double Cover(int[] points) => points.Average(i => Math.Abs(result.Solution[i] - shot.Truth[i]) < 1.96 * bars[i] ? 1.0 : 0);
        Assert.InRange(Cover(all), 0.92, 0.99);
        Assert.InRange(Cover(steepest), 0.9, 1);
        Assert.True(steepest.Average(i => bars[i]) > 1.5 * all[..steepest.Length].Average(i => bars[i]));
        Assert.True(result.Samples.Min() >= 40);
        double[] deviations = [.. result.Samples.Select((x, i) => x - result.Solution[i % bars.Length])];
        Numbers.AssertClose(Numbers.Norm(bars), Numbers.Norm(deviations) / Math.Sqrt(30), 0.1);
    }

    [Fact]
    public void Tiles_give_nearly_the_same_picture_and_count_each_outlier_once()
    {
        Shot shot =
            Shot.Of([230, 301], Shot.Leaves(300), 2).With((row, column, value) => (row * 301 + column) % 997 == 500 ? 3000 + row : value);
        InversionOptions options = Shot.Auto with { KeepsResidual = true };

        InversionResult whole = shot.Run(options), tiled = shot.Run(options with { TileValues = 110 * 110 });

        Assert.Equal("patches", $"{tiled.Prior}");
        Assert.Equal(whole.SetAside, tiled.SetAside);
        Assert.Equal((69, shot.Data.Length - 69), (tiled.Frames[0].SetAsideCount, tiled.Frames[0].ObservedCount));
        Numbers.AssertClose(shot.Error(whole), shot.Error(tiled), 0.03);
    }

    [Theory]
    [InlineData("photograph")]
    [InlineData("counted stars")]
    [InlineData("steps")]
    public void It_keeps_to_the_memory_that_it_asks_for_and_stops_when_told(string scene)
    {
        Shot shot = Scene(scene);
        InversionOptions options = Shot.Auto with { FindsErrorBars = true };
        using var inversion = new Inversion(shot.Blur, options);
        using var stop = new CancellationTokenSource();
        long bytes = inversion.RequiredBytes(shot.Data.Length);
        List<double> fractions = [];

        InversionResult stopped = Inversion.Run(shot.Blur, shot.Data, options, progress => StopAtStep(progress, stop), stop.Token);
        InversionResult limited =
            Inversion.Run(shot.Blur, shot.Data, options with { Solver = new() { MemoryLimit = bytes } }, p => fractions.Add(p.Fraction));

        Assert.Equal((SolveStatus.Cancelled, 2), (stopped.Status, stopped.Frames[0].Solve.Iterations));
        Assert.All(stopped.Solution, value => Assert.True(double.IsFinite(value)));
        Assert.Equal(SolveStatus.Converged, limited.Status);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Throws<InsufficientMemoryException>(() => shot.Run(options with { Solver = new() { MemoryLimit = bytes / 30 } }));
    }

    [Fact]
    public void A_noise_that_is_given_wrongly_gets_a_warning()
    {
        Assert.Contains(Scene("photograph").Run(Shot.Auto with { NoiseStd = 0.5 }).Warnings, w => w.Kind == WarningKind.NoiseDisagrees);
        Assert.Empty(Scene("photograph").Run(Shot.Auto with { NoiseStd = 2 }).Warnings);
    }

    [Fact]
    public void Settings_that_contradict_each_other_are_refused_by_name()
    {
        Shot shot = Scene("steps");
        (string Cause, InversionOptions Options)[] cases =
        [
            ("Bounds: the lower bound", new() { Bounds = (1, 1) }),
            ("Bounds: the lower bound", new() { Bounds = (double.NaN, 1) }),
            ("Noise: counts set their own", new() { Noise = NoiseLaw.Poisson(), NoiseStd = 1 }),
            ("Solver.Method: it has only Gaussian", new() { Prior = Prior.L1, Solver = new() { Method = SolverMethod.Pnt } }),
            ("Solver.FixedLambda: its meaning", Shot.Auto with { Solver = new() { FixedLambda = 1 } }),
            ("PriorMean: only a Gaussian", new() { Prior = Prior.TotalVariation, PriorMean = 3 }),
            ("Prior: it is for pictures", new() { Prior = Prior.Patches }),
            ("Background: it has 2 values", new() { Background = new double[2] }),
            ("need independent noise", new() { SetsOutliersAside = true, NoiseCovariance = new double[600 * 600] }),
        ];

        Assert.All(cases, bad => Assert.Contains(bad.Cause, Assert.ThrowsAny<ArgumentException>(() => shot.Run(bad.Options)).Message));
    }

    private static void StopAtStep(InversionProgress progress, CancellationTokenSource stop)
    {
        if (progress.Iteration.Step == 2)
        {
            stop.Cancel();
        }
    }
}
