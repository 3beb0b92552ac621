namespace Pnt.Solver.Tests;

/// <summary>These count what the whole process holds, so no other test may run beside them.</summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public class AllocationTests
{
    private const int Threads = 3;

    public static TheoryData<string, string> Kinds => Catalog.EachKind();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_second_solve_allocates_nothing_on_any_thread(string model, string prior)
    {
        using var team = new WorkerTeam(Threads);
        int side = prior == "dense" ? 40 : 72;
        Bench bench = Bench.Of(Catalog.Operator(model, side, team), Catalog.Prior(prior, side, team));

        AssertNoAllocation(bench, new() { Team = team, MaxIterations = 40 });
        AssertNoAllocation(bench, new() { Team = team, MaxIterations = 10, Method = SolverMethod.Pnt });
    }

    [Fact]
    public void Nor_does_the_evidence_a_fixed_lambda_or_correlated_noise()
    {
        using var team = new WorkerTeam(Threads);
        Bench blur = Bench.Of(Catalog.Operator("reflect", 24, team), Catalog.Prior("circulant", 24, team)),
            heat = Bench.Of("heat", 60, team: team);
        double[] covariance = [.. Enumerable.Range(0, 3600).Select(i => 1e-5 * Math.Pow(0.5, Math.Abs(i / 60 - i % 60)))];

        AssertNoAllocation(blur, new() { Team = team, EstimatesNoise = true });
        AssertNoAllocation(blur, new() { Team = team, FixedLambda = 3, PsfError = 0.05 });
        AssertNoAllocation(
            heat with
            {
                Noise = NoiseModel.Correlated(60, covariance),
            },
            new() { Team = team, Rule = ParameterRule.Evidence });
    }

    [Fact]
    public void Nor_does_the_posterior()
    {
        using var team = new WorkerTeam(Threads);
        Bench bench = Bench.Of("heat", 60, team: team);
        using var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, bench.Solve().Result, new() { Team = team });
        double[] values = new double[60];
        Action work = () => posterior.SampleDeviation(posterior.StandardDeviation(values).SampleCount, values);
        work();

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(work));
    }

    [Theory]
    [InlineData("nothing")]
    [InlineData("colour, masked, with samples")]
    [InlineData("discrepancy")]
    [InlineData("noise level")]
    [InlineData("scan")]
    public void Nor_does_an_inversion_after_its_first_frame_though_later_ones_have_holes(string given)
    {
        using var team = new WorkerTeam(Threads);
        using LinearOperator model = Catalog.Operator(given == "scan" ? "parallel" : "unknown", 24, team);
        InversionOptions options = given switch
        {
            "colour, masked, with samples" => new()
            {
                Channels = 3,
                Mask = Enumerable.Range(0, model.Rows).Select(i => (double)(i % 17)).ToArray(),
                KeepsSamples = true,
                SampleCount = 2,
                KeepsResidual = true,
                Solver = new() { Truth = new double[3 * model.Rows] },
            },
            "discrepancy" => new() { Solver = new() { Rule = ParameterRule.Discrepancy } },
            "noise level" => new() { NoiseLevel = 0.3, FindsErrorBars = true },
            _ => new(),
        };
        double[] clean = model.Times(Bench.Scene(24, 5, 1));
        double[] Data(int seed) => Bench.Noisy([.. clean.SelectMany(value => Enumerable.Repeat(value, options.Channels))], 0.5, seed);
        double[] later = Data(2);
        later[40] = double.NaN;
        using var inversion = new Inversion(model, options);
        int reports = 0;
        Action<InversionProgress> observer = _ => reports++;

        // The runtime allocates when it first runs some code, so another inversion goes over the same ground.
        Inversion.Run(model, later, options, observer);
        InversionResult result = inversion.Solve(Data(1), null, observer);
        double[] first = [.. result.Solution];
        reports = 0;

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(() => inversion.Solve(later, result, observer)));
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.NotEqual(first, result.Solution);
        Assert.True(reports > 0);
    }

    [Theory]
    [InlineData(Boundary.Unknown)]
    [InlineData(Boundary.Reflect)]
    public void Nor_does_one_that_is_preconditioned_and_learns_from_a_periodogram(Boundary boundary)
    {
        using var team = new WorkerTeam(Threads);
        Picture psf = Psfs.Gaussian(1);
        using var blur = new BlurOperator([70, 70], psf.Values.Span, [psf.Rows, psf.Columns], boundary, team: team);
        double[] data = Bench.Noisy(blur.Times(Bench.Scene(blur.SolutionShape[0], 8, 1)), 0.02, 1), holed = [.. data];
        holed[300] = double.NaN;
        using var inversion = new Inversion(blur, new() { KeepsSamples = true, SampleCount = 2 });
        InversionResult result = inversion.Solve(holed, inversion.Solve(data));
        Action work = () => inversion.Solve(data, inversion.Solve(holed, result));

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(work));
        Assert.InRange(result.Frames[0].Solve.Iterations, 1, 20);
        Assert.Equal(Inversion.Run(blur, data).Solution, result.Solution);
    }

    [Fact]
    public void Nor_does_one_in_tiles()
    {
        using var team = new WorkerTeam(Threads);
        using var blur = new BlurOperator([200, 200], [0.25, 0.5, 0.25], [3], team: team);
        double[] data = Bench.Noisy(Bench.Scene(200, 8, 1), 0.02, 1);
        using var inversion =
            new Inversion(blur, new() { Prior = Prior.Smooth, TileValues = 90 * 90, FindsErrorBars = true, SampleCount = 2 });
        InversionResult result = inversion.Solve(data, inversion.Solve(data));

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(() => inversion.Solve(data, result)));
    }

    [Theory]
    [InlineData("photograph", "auto", null)]
    [InlineData("photograph", "auto", 40 * 40)]
    [InlineData("counted stars", "auto", null)]
    [InlineData("stack", "auto", null)]
    [InlineData("steps", "auto", null)]
    [InlineData("spectrum", "l1", null)]
    [InlineData("waves", "smooth", null)]
    [InlineData("steps", "smooth", null)]
    public void Nor_does_one_with_a_recipe_though_later_frames_have_flaws(string scene, string prior, int? tileValues)
    {
        using var team = new WorkerTeam(Threads);
        Shot shot = AutoTests.Scene(scene, team);
        double[] flawed = [.. shot.Data];
        flawed[140] = double.NaN;
        flawed[333] = 1e5;
        InversionOptions options = new()
        {
            Prior = Prior.Parse(prior),
            Bounds = prior == "smooth" ? (0, 140) : null,
            SetsOutliersAside = true,
            FindsErrorBars = scene != "stack",
            SampleCount = 2,
            TileValues = tileValues,
            Solver = new() { Tolerance = 1e-2 },
        };
        using Inversion inversion = new(shot.Blur, options), other = new(shot.Blur, options);

        // The runtime allocates when it first runs some code, so another inversion goes over the same ground.
        other.Solve(flawed, other.Solve(shot.Data));
        InversionResult result = inversion.Solve(shot.Data);

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(() => inversion.Solve(flawed, result)));
        Assert.Equal((SolveStatus.Converged, 1), (result.Status, result.Frames[0].SetAsideCount));
    }

    [Theory]
    [InlineData(1, null, SolverMethod.PntAdaptive)]
    [InlineData(5, null, SolverMethod.PntAdaptive)]
    [InlineData(1, 6, SolverMethod.PntAdaptive)]
    [InlineData(1, 6, SolverMethod.Fbp)]
    public void Nor_does_a_scan(int slices, int? rows, SolverMethod method)
    {
        using var team = new WorkerTeam(Threads);
        using LinearOperator model = LinearOperator.Tomography(
            new() { Degrees = Balls.Spread(12, 360), Detectors = 64, Size = 64, Rows = rows, SourceToAxis = 200, SourceToDetector = 200 },
                team);
        double[] one = Balls.Usual.Project(Balls.Spread(12, 360), 64, rows: rows ?? 1, source: 200);
        double[] data = Scanned.Noisy([.. Enumerable.Repeat(one, slices).SelectMany(slice => slice)]);
        InversionOptions options =
            Shot.Auto with { FindsErrorBars = true, SampleCount = 1, Solver = new() { Method = method, Tolerance = 0.01 } };
        using var inversion = new Inversion(model, options);
        InversionResult result = inversion.Solve(data, inversion.Solve(data));

        Assert.Equal(new long[Threads], new AllocationMeter(team).Measure(() => inversion.Solve(data, result)));
    }

    [Fact]
    public void The_count_does_see_a_worker_allocate()
    {
        using var team = new WorkerTeam(Threads);
        var meter = new AllocationMeter(team);

        long[] bytes = meter.Measure(() => meter.OnEveryThread(worker => GC.KeepAlive(worker == 2 ? new byte[100].Clone() : null)));

        Assert.True(bytes[2] >= 100);
    }

    internal static void AssertNoAllocation(Bench bench, SolverOptions options)
    {
        using InverseSolver solver = bench.Solver(options);
        double[] x = new double[bench.Model.Columns], iterate = [.. x];
        int steps = 0;
        Action<Iteration> observer = step =>
        {
            steps++;

            // Long enough for the workers to fall asleep, so that waking them is counted too.
            Thread.Sleep(step.Step == 2 ? 2 : 0);
            solver.CopyIterateLessMean(iterate);
        };
        Action solve = () => solver.Solve(bench.Data, x, observer: observer);
        solve();

        Assert.Equal(new long[Threads], new AllocationMeter(options.Team!).Measure(solve));
        Assert.True(steps >= 2);
    }

    /// <summary>Reads each team member's own counter, which unlike the process's is not disturbed by the test runner.</summary>
    private sealed class AllocationMeter(WorkerTeam team)
    {
        private int _arrived;

        public long[] Measure(Action action)
        {
            long[] bytes = new long[Threads];
            Action<int> read = worker => bytes[worker] = GC.GetAllocatedBytesForCurrentThread() - bytes[worker];
            OnEveryThread(_ => { });
            OnEveryThread(read);
            action();
            OnEveryThread(read);
            return bytes;
        }

        public void OnEveryThread(Action<int> action)
        {
            _arrived = 0;
            team.Run(new MeetingJob(this, action), Threads);
        }

        private readonly struct MeetingJob(AllocationMeter meter, Action<int> action) : IJob
        {
            public void Run<T>(int chunk, int worker)
                where T : unmanaged, ILanes<T>
            {
                Interlocked.Increment(ref meter._arrived);
                while (Volatile.Read(ref meter._arrived) < Threads)
                {
                    Thread.Yield();
                }

                action(worker);
            }
        }
    }
}
