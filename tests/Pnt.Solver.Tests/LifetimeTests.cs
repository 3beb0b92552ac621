namespace Pnt.Solver.Tests;

/// <summary>What a long-running host relies on. Some of these count the whole process's memory, so they run alone.</summary>
[Collection(nameof(AllocationTests))]
public class LifetimeTests
{
    // Far less than one leaked vector in each round would add up to.
    private const long ManagedSlack = 500_000;

    [Fact]
    public void Ten_thousand_solves_on_one_workspace_leave_memory_flat()
    {
        Bench bench = Bench.Of("shaw", 64);
        using InverseSolver solver = bench.Solver();
        double[] x = new double[64], first = bench.Converge();

        AssertFlat(10_000, () => solver.Solve(bench.Data, x));

        Assert.Equal(first, x);
    }

    [Fact]
    public void A_thousand_rounds_of_create_and_dispose_leave_memory_flat()
    {
        double[] data = Numbers.Normal(256, 1), x = new double[256];
        SolverOptions options = new() { MaxIterations = 4, EstimatesNoise = true, PsfError = 0.1 };
        long highest = 0, baseline = SettledNativeBytes();

        AssertFlat(1000, () =>
        {
            highest = Math.Max(highest, NativePages.LiveBytes);
            using var team = new WorkerTeam(2);
            using var blur = new BlurOperator([16, 16], [1, 2, 3, 4], [2, 2], Boundary.Reflect, team: team);
            using var scan = LinearOperator.Tomography(new() { Degrees = new double[] { 0, 60, 120 }, Detectors = 16, Size = 16 }, team);
            using var prior = Covariance.OnGrid(CovarianceKernel.Exponential(3), [16, 16], team: team);
            NoiseModel noise = NoiseModel.White(256, 1);
            using var solver = new InverseSolver(blur, prior, noise, options with { Team = team });
            using var posterior = new Posterior(blur, prior, noise, solver.Solve(data, x), options with { Team = team });
        });

        // Dispose itself returns the memory, without waiting for a finalizer.
        Assert.Equal(baseline, highest);
    }

    [Fact]
    public void Solvers_on_separate_threads_give_the_answers_that_they_give_alone()
    {
        Func<Bench>[] problems =
        [
            () => Bench.Of("heat", 400),
            () => Bench.Of("spherical", 32),
            () => Bench.Blurred(96, 1.5, 0.05),
            () => Bench.Blurred(64, 2, 0.1),
        ];
        double[][] alone = [.. problems.Select(problem => problem().Converge())];
        using var gate = new Barrier(problems.Length);

        Task<double[][]>[] runs = [.. problems.Select(problem => Task.Factory.StartNew(
            () =>
            {
                Bench bench = problem();
                gate.SignalAndWait();
                return new[] { bench.Converge(), bench.Converge(), bench.Converge() };
            },
            TaskCreationOptions.LongRunning))];

        Assert.All(runs.Zip(alone), pair => Assert.All(pair.First.Result, x => Assert.Equal(pair.Second, x)));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(9, false)]
    [InlineData(9, true)]
    public void An_exception_in_a_users_operator_reaches_the_caller_and_leaves_the_solver_usable(int product, bool estimatesNoise)
    {
        Bench bench = Bench.Of("heat", 100);
        var model = new WrappedOperator(bench.Model);
        using InverseSolver solver = (bench with { Model = model }).Solver(new() { EstimatesNoise = estimatesNoise });
        double[] expected = new double[100], x = new double[100];
        solver.Solve(bench.Data, expected);
        var thrown = new FormatException();
        model.BeforeProduct = () => _ = --product == 0 ? throw thrown : 0;

        Assert.Same(thrown, Assert.Throws<FormatException>(() => solver.Solve(bench.Truth, x)));
        solver.Solve(bench.Data, x);

        Assert.Equal(expected, x);
    }

    [Theory]
    [MemberData(nameof(AllocationTests.Kinds), MemberType = typeof(AllocationTests))]
    public void Use_after_dispose_throws(string modelKind, string priorKind)
    {
        foreach (Func<Bench, InverseSolver, WorkerTeam, IDisposable> part in (Func<Bench, InverseSolver, WorkerTeam, IDisposable>[])
            [(bench, _, _) => bench.Model, (bench, _, _) => bench.Prior, (_, solver, _) => solver, (_, _, team) => team])
        {
            using var team = new WorkerTeam(2);
            Bench bench = Bench.Of(Catalog.Operator(modelKind, 12, team), Catalog.Prior(priorKind, 12, team));
            using InverseSolver solver = bench.Solver(new() { Team = team });

            part(bench, solver, team).Dispose();

            Assert.Throws<ObjectDisposedException>(() => solver.Solve(bench.Data, new double[bench.Model.Columns]));
        }
    }

    [Fact]
    public void Disposal_in_the_middle_of_a_solve_is_caught()
    {
        Bench bench = Bench.Of("heat", 100);
        using InverseSolver solver = bench.Solver();
        double[] x = new double[100];

        Assert.Throws<InvalidOperationException>(() => solver.Solve(bench.Data, x, observer: _ => solver.Dispose()));
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(bench.Data, x, observer: _ => bench.Model.Dispose()));
    }

    [Fact]
    public void A_built_in_operator_that_two_threads_share_throws_or_is_right()
    {
        BlurOperator blur = Bench.Blur(64, Psfs.Gaussian(2), Boundary.Reflect);
        double[][] inputs = [Numbers.Normal(blur.Columns, 1), Numbers.Normal(blur.Columns, 2)], expected = [.. inputs.Select(blur.Times)];

        Parallel.For(0, 400, i =>
        {
            Exception? failure = Record.Exception(() => Assert.Equal(expected[i % 2], blur.Times(inputs[i % 2])));
            Assert.True(failure is null or InvalidOperationException);
        });
    }

    private static long SettledNativeBytes()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return NativePages.LiveBytes;
    }

    private static void AssertFlat(int rounds, Action round)
    {
        // The test runner's own heap can grow during one stretch. A leak grows in each.
        round();
        Assert.InRange(Growth() is <= ManagedSlack and long first ? first : Growth(), long.MinValue, ManagedSlack);

        long Growth()
        {
            var (native, managed) = (SettledNativeBytes(), GC.GetTotalMemory(forceFullCollection: true));
            for (int i = 0; i < rounds; i++)
            {
                round();
            }

            Assert.Equal(native, NativePages.LiveBytes);
            return GC.GetTotalMemory(forceFullCollection: true) - managed;
        }
    }
}
