namespace Pnt.Solver.Tests;

/// <summary>The reconstruction of scans in passes, and by back-projection.</summary>
public class ScanTests
{
    private static readonly InversionOptions Quick = new() { Solver = new() { Method = SolverMethod.Fbp } };

    [Theory]
    [InlineData(0, 180)]
    [InlineData(0, 250)]
    [InlineData(70, 360)]
    [InlineData(70, 240)]
    public void Back_projection_weighs_each_ray_once(double source, double range)
    {
        double[] clean = Balls.Usual.Project(Balls.Spread(180, range), 64, source: source);

        Scanned scan = new(Balls.Usual, [180, 64], clean, From(source, range, Beam.Fan));

        Assert.InRange(scan.Error(scan.Run(Quick)), 0, 0.06);
    }

    [Theory]
    [InlineData(0, 20, 180)]
    [InlineData(70, 30, 360)]
    [InlineData(0, 60, 110)]
    public void The_default_has_under_half_the_error_of_back_projection(double source, int views, double range)
    {
        double[] data = Scanned.Noisy(Balls.Usual.Project(Balls.Spread(views, range), 64, source: source));
        Scanned scan = new(Balls.Usual, [views, 64], data, From(source, range, Beam.Fan));

        InversionResult result = scan.Run();

        Assert.Equal(("edges", 0), ($"{result.Prior}", result.Solution.Min()));
        Assert.NotNull(result.Prior.Kernel);
        Assert.InRange(scan.Error(result), 0, 0.4 * scan.Error(scan.Run(Quick)));
        Numbers.AssertClose(Math.Sqrt(data.Average(Math.Exp) / 5000), result.Frames[0].NoiseStd, 0.3);
    }

    [Fact]
    public void A_cone_finds_its_axis_and_beats_Feldkamp()
    {
        Balls balls = new((1, -1, 0, 12, 0.04), (4, 3, 5, 4, 0.05), (-4, -2, -6, 3, -0.03));
        double[] data = Scanned.Noisy(balls.Project(Balls.Spread(36, 360), 36, 18.3, rows: 30, source: 80, centerRow: 11));
        Scanned scan = new(balls, [36, 30, 36], data, From(80, 360, Beam.Cone) with { FindsCenter = true, CenterRow = 11 });

        InversionResult result = scan.Run();

        double feldkamp = scan.Error(scan.Run(Quick));
        Assert.Equal([30, 36, 36], result.Shape.ToArray());
        Assert.InRange(feldkamp, 0, 0.25);
        Assert.InRange(scan.Error(result), 0, 0.55 * feldkamp);
    }

    [Fact]
    public void A_cone_passes_the_adjoint_test_and_takes_a_gaussian_prior()
    {
        ScanGeometry geometry =
            new() { Degrees = Balls.Spread(20, 360), Detectors = 15, Size = 13, Rows = 9, SourceToAxis = 40, SourceToDetector = 40 };
        using LinearOperator cone = LinearOperator.Tomography(geometry);
        double[] truth = new Balls((1, 0, 0, 3.5, 0.1)).Volume(13, 9);

        InversionResult result = Inversion.Run(cone, Bench.Noisy(cone.Times(truth), 0.01, 1));

        Assert.InRange(cone.AdjointMismatch(), 0, 1e-12);
        Numbers.AssertClose(truth, result.Solution, 0.2);
    }

    [Fact]
    public void A_slice_does_not_depend_on_its_block_its_unit_or_the_threads()
    {
        Scanned one = Scanned.Of().With((_, detector, value) => value + 0.02 * Math.Sin(detector * detector));
        double[] factors = [.. Enumerable.Range(0, 19).Select(slice => slice switch { 3 => 0, 5 => 1e30, 6 => 1e-30, _ => 1 + slice % 2 })];
        double[] data = [.. factors.SelectMany(factor => one.Data.Times(factor))];
        Scanned stack = new(Balls.Usual, [19, 60, 64], data, one.Settings with { Order = StackOrder.Sinograms });
        using WorkerTeam alone = new(1), three = new(3);

        InversionResult result = stack.Run(team: three);

        Assert.Equal(result.Solution, stack.Run(team: alone).Solution);
        double[] single = one.Run().Solution;
        Assert.All(
            result.Solution.Chunk(single.Length).Zip(factors), each => Numbers.AssertClose(single.Times(each.Second), each.First, 2e-3));
    }

    [Fact]
    public void What_it_picked_repeats_it_and_a_larger_weight_is_smoother()
    {
        Scanned scan = Scanned.Of();
        InversionResult first = scan.Run();
        InversionResult Again(double factor) => scan.Run(new()
        {
            Prior = Prior.Edges,
            Bounds = first.Bounds,
            SetsOutliersAside = true,
            Solver = new() { FixedLambda = factor * first.Frames[0].Solve.Lambda },
        });

        Numbers.AssertClose(first.Solution, Again(1).Solution, 1e-4);
        Assert.True(Again(0.05).Frames[0].Solve.ResidualSquared > 1.5 * first.Frames[0].Solve.ResidualSquared);
    }

    [Fact]
    public void Signed_data_keep_their_sign_and_given_bounds_hold()
    {
        Scanned signed = Scanned.Of(balls: new((-12, 0, 0, 10, 0.03), (12, 3, 0, 10, -0.03)));

        double[] bounded = signed.Run(new() { Bounds = (-0.01, 0.02) }).Solution;

        Assert.Empty(signed.Run().Frames[0].Flaws.Describe());
        Assert.InRange(signed.Error(), 0, 0.12);
        Numbers.AssertClose([-0.01, 0.02], [bounded.Min(), bounded.Max()], 1e-6);
    }

    [Fact]
    public void Error_bars_cover_the_truth_and_agree_with_the_samples()
    {
        Scanned scan = Scanned.Of(views: 30);
        double[] truth = Balls.Usual.Volume(64);

        InversionResult result = scan.Run(new() { KeepsSamples = true, SampleCount = 12, Bounds = (-1, 1) });

        double[] bars = result.StandardDeviation;
        int[] inside = [.. Enumerable.Range(0, truth.Length).Where(i => truth[i] > 0)];
        double[] errors = Array.ConvertAll(inside, i => result.Solution[i] - truth[i]);
        Assert.InRange(errors.Select((error, k) => Math.Abs(error) < 1.96 * bars[inside[k]] ? 1.0 : 0).Average(), 0.93, 1);
        Assert.InRange(Numbers.Norm(Array.ConvertAll(inside, i => bars[i])) / Numbers.Norm(errors), 0.8, 3);
        double[] deviations = [.. result.Samples.Select((x, i) => x - result.Solution[i % bars.Length])];
        Numbers.AssertClose(Numbers.Norm(bars), Numbers.Norm(deviations) / Math.Sqrt(12), 0.1);
    }

    [Fact]
    public void It_keeps_to_the_memory_that_it_asks_for_and_stops_when_told()
    {
        using LinearOperator model = LinearOperator.Tomography(new() { Degrees = Balls.Spread(60, 180), Detectors = 64, Size = 64 });
        double[] data = Scanned.Of().Data;
        using var asked = new Inversion(model, Shot.Auto);
        using var source = new CancellationTokenSource();
        InversionResult Within(long limit, int steps = 1000) =>
            Inversion.Run(model, data, Shot.Auto with { Solver = new() { MemoryLimit = limit, MaxIterations = steps } });

        void Observe(InversionProgress progress)
        {
            if (progress.Fraction > 0.2)
            {
                source.Cancel();
            }
        }

        InversionResult stopped = Inversion.Run(model, data, Shot.Auto, Observe, source.Token);

        Assert.Equal(SolveStatus.Converged, Within(asked.RequiredBytes(data.Length)).Status);
        Assert.Equal(SolveStatus.MaxIterations, Within(long.MaxValue, steps: 3).Status);
        Assert.Throws<InsufficientMemoryException>(() => Within(asked.RequiredBytes(data.Length) / 5));
        Assert.Equal(SolveStatus.Cancelled, stopped.Status);
        Assert.InRange(Balls.Usual.ErrorOf(stopped.Solution, 64), 0, 0.2);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 9)]
    [InlineData(2, 2)]
    [InlineData(3, 50)]
    [InlineData(50, 3)]
    public void Tiny_and_empty_scans_give_numbers(int views, int detectors)
    {
        Scanned scan = Scanned.Of(views, detectors: detectors);
        foreach (Scanned each in (Scanned[])[scan, scan.With((_, _, _) => 0), scan.With((_, _, _) => 2)])
        {
            Assert.All([.. each.Run(new() { FindsErrorBars = true }).StandardDeviation, .. each.Run().Solution,
                .. each.Run(Quick).Solution], value => Assert.InRange(value, -1e3, 1e3));
        }
    }

    [Fact]
    public void Settings_that_are_for_scans_alone_are_refused_by_name()
    {
        using LinearOperator matrix = LinearOperator.Dense(1, 1, new double[] { 1 });
        static string Refusal(Func<InversionResult> run) => Assert.ThrowsAny<ArgumentException>(run).Message;

        Assert.StartsWith("Prior: it is for X-ray", Refusal(() => Inversion.Run(matrix, [1], new() { Prior = Prior.Edges })));
        Assert.StartsWith("Solver.Method: it is for X-ray", Refusal(() => Inversion.Run(matrix, [1], Quick)));
        Assert.StartsWith("ModelsRings: only", Refusal(() => Scanned.Of().Run(new() { Prior = Prior.Smooth, ModelsRings = true })));
    }

    private static ScanSettings From(double source, double range, Beam beam) => source > 0
        ? new() { Angles = new(null, 0, range), Beam = beam, SourceToAxis = source, SourceToDetector = 2 * source, DetectorPitch = 2 }
        : new() { Angles = new(null, 0, range) };
}
