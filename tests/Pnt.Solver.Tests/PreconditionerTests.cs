namespace Pnt.Solver.Tests;

public class PreconditionerTests
{
    private static readonly SolverOptions Forced = new() { AlwaysPreconditions = true, Tolerance = 1e-7 };

    public static TheoryData<Boundary, string, string, bool> SmallProblems()
    {
        (string Frame, string Psf)[] shapes =
            [("7 5", "3 2"), ("7 5", "9 8"), ("1 40", "1 6"), ("1 30", "3 3"), ("50", "7"), ("4 5 6", "2 3 3")];
        TheoryData<Boundary, string, string, bool> problems = [];
        foreach (var (boundary, shape) in from boundary in Enum.GetValues<Boundary>() from shape in shapes select (boundary, shape))
        {
            problems.Add(boundary, shape.Frame, shape.Psf, false);
            problems.Add(boundary, shape.Frame, shape.Psf, true);
        }

        return problems;
    }

    [Theory]
    [MemberData(nameof(SmallProblems))]
    public void It_agrees_with_the_dense_oracle(Boundary boundary, string frame, string psf, bool isMaskedAndUnequal)
    {
        static int[] Shape(string text) => [.. text.Split(' ').Select(int.Parse)];
        double[] taps = [.. Numbers.Uniform(Shape(psf).Aggregate((a, b) => a * b), 1).Select(tap => Math.Pow(tap, 8))];
        using var blur = new BlurOperator(Shape(frame), taps, Shape(psf), boundary);
        Bench bench = Bench.Of(blur, Covariance.OnGrid(CovarianceKernel.Exponential(2), blur.SolutionShape));
        double sigma = 0.05 * Numbers.Norm(bench.Data) / Math.Sqrt(blur.Rows);
        bench = bench with { Noise = NoiseOf(blur.Rows, sigma, isMaskedAndUnequal ? 9 : 0, isMaskedAndUnequal) };
        DenseOracle oracle = DenseOracle.Of(bench);

        var (x, result) = bench.Solve(Forced);

        Assert.Equal(SolveStatus.Converged, result.Status);
        Numbers.AssertClose(oracle.Discrepancy(result.Tau * bench.Noise.ObservedCount), result.Lambda, 1e-5);
        Numbers.AssertClose(oracle.Solution(result.Lambda), x, 1e-6);
        Numbers.AssertClose(oracle.Solution(3 * result.Lambda), bench.Converge(Forced with { FixedLambda = 3 * result.Lambda }), 1e-6);
    }

    [Theory]
    [InlineData(Boundary.Unknown, "plain", 20)]
    [InlineData(Boundary.Unknown, "holes", 20)]
    [InlineData(Boundary.Unknown, "unequal", 12)]
    [InlineData(Boundary.Unknown, "psf error", 12)]
    [InlineData(Boundary.Reflect, "plain", 12)]
    [InlineData(Boundary.Reflect, "holes", 8)]
    [InlineData(Boundary.Periodic, "unequal", 12)]
    [InlineData(Boundary.Replicate, "plain", 5)]
    [InlineData(Boundary.Zero, "plain", 2)]
    public void It_finds_the_plain_answer_in_a_share_of_the_steps(Boundary boundary, string kind, int saving)
    {
        Bench bench = Photograph(boundary);
        bench = bench with { Noise = NoiseOf(bench.Model.Rows, 0.011, kind == "holes" ? 301 : 0, kind == "unequal") };
        SolverOptions options = new() { PsfError = kind == "psf error" ? 0.03 : 0 };

        var (x, result) = bench.Solve(options with { AlwaysPreconditions = true });

        var (expected, plain) = bench.Solve(options with { Preconditioning = Preconditioning.None });
        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (result.Status, plain.Status));
        Assert.InRange(result.Iterations, 1, plain.Iterations / saving);
        Numbers.AssertClose(expected, x, 1e-4);
        Numbers.AssertClose(plain.Lambda, result.Lambda, 1e-3);
    }

    [Fact]
    public void Its_bound_holds_in_the_priors_norm_at_every_step()
    {
        using BlurOperator blur = Bench.Blur(30, Psfs.Shake(5, 1), Boundary.Reflect);
        Bench bench = Bench.Of(blur, Covariance.Identity(blur.Columns));
        DenseOracle oracle = DenseOracle.Of(bench);
        using InverseSolver solver = bench.Solver(Forced with { Tolerance = 1e-3 });
        double[] iterate = new double[blur.Columns];

        SolveResult result = solver.Solve(bench.Data, new double[blur.Columns], observer: step =>
        {
            solver.CopyIterateLessMean(iterate);
            Assert.InRange(step.Step % 5 == 0 ? Numbers.Distance(iterate, oracle.Solution(step.Lambda)) : 0, 0, step.ErrorBound);
        });

        Assert.InRange(result.Iterations, 5, 200);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e-9)]
    public void Units_and_threads_change_nothing(double unit)
    {
        using WorkerTeam one = new(1), three = new(3);
        Bench bench = Photograph(Boundary.Unknown);
        var (x, result) = bench.Solve(new() { Team = one });
        InversionResult learned = Inversion.Run(bench.Model, bench.Data, new() { FindsErrorBars = true, Solver = new() { Team = one } });

        var (scaled, other) =
            (bench with { Data = bench.Data.Times(unit), Noise = NoiseModel.White(bench.Model.Rows, 0.01 * unit) }).Solve();
        InversionResult shared = Inversion.Run(bench.Model, bench.Data, new() { FindsErrorBars = true, Solver = new() { Team = three } });

        Assert.Equal(x, bench.Solve(new() { Team = three }).X);
        Assert.Equal([.. learned.Solution, .. learned.StandardDeviation], (double[])[.. shared.Solution, .. shared.StandardDeviation]);
        Assert.Equal(result.Iterations, other.Iterations);
        Numbers.AssertClose(x.Times(unit), scaled, 1e-6);
        Numbers.AssertClose(learned.Solution.Times(unit), Inversion.Run(bench.Model, bench.Data.Times(unit)).Solution, 1e-6);
    }

    [Fact]
    public void A_noise_that_is_too_small_gets_the_plain_verdict()
    {
        Bench bench = Bench.Blurred(64, 2, 0.05) with { Noise = NoiseModel.White(64 * 64, 0.03) };
        using InverseSolver solver = bench.Solver();

        SolveResult result = solver.Solve(bench.Data, new double[64 * 64]);

        Assert.Equal(SolveStatus.NoiseTooSmall, result.Status);
        Assert.Equal(
            bench.Solve(new() { Preconditioning = Preconditioning.None }).Result.LeastResidualSquared, result.LeastResidualSquared);
        Assert.Equal(Enumerable.Range(1, result.Iterations), solver.History.ToArray().Select(step => step.Step));
    }

    [Fact]
    public void An_easy_problem_stays_plain_and_so_does_one_with_no_memory_to_spare()
    {
        Bench bench = Photograph(Boundary.Unknown);
        SolverOptions easy = new() { FixedLambda = 1e-7 }, plain = new() { Preconditioning = Preconditioning.None };
        long least = InverseSolver.LeastWorkspaceBytes(bench.Model.Rows, bench.Model.Columns);

        Assert.Equal(bench.Solve(easy with { Preconditioning = Preconditioning.None }).X, bench.Solve(easy).X);
        Assert.Equal(bench.Solve(plain with { MemoryLimit = least }).X, bench.Solve(new() { MemoryLimit = least }).X);
    }

    [Fact]
    public void A_warm_start_saves_steps()
    {
        Bench bench = Photograph(Boundary.Reflect);
        using var whitened = new WhitenedModel(bench.Model, NoiseOf(bench.Model.Rows, 0.01, 0, isUnequal: true), WorkerTeam.Shared);
        using Shortcuts shortcuts = Shortcuts.Create(bench.Model, bench.Prior, (whitened, bench.Prior), new(), long.MaxValue).Shortcuts!;
        Assert.True(shortcuts.Search.Preconditioner.TryBegin());
        (int Steps, double[] X) Solve(double[] b, bool isWarm)
        {
            shortcuts.Search.Start(b, 1, isWarm);
            int steps = 1;
            for (; shortcuts.Search.Step(b, 1e-5).ErrorBound > 1e-5; steps++)
            {
            }

            double[] x = new double[bench.Model.Columns];
            shortcuts.Search.CopySolution(x);
            return (steps, x);
        }

        double[] near = Bench.Noisy(bench.Data, 1e-5, 5);
        var cold = Solve(near, isWarm: false);
        Solve(bench.Data, isWarm: false);
        var warm = Solve(near, isWarm: true);

        Assert.InRange(warm.Steps, 1, cold.Steps / 2);
        Numbers.AssertClose(cold.X, warm.X, 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_users_preconditioner_is_used_and_disposed_and_cannot_change_the_answer(bool isUseless)
    {
        using var model = new Fading(400, isUseless);
        Bench bench = Bench.Of(model, Covariance.Identity(400));
        var (expected, plain) = bench.Solve(new() { Preconditioning = Preconditioning.None, Tolerance = 1e-7 });
        Assert.Equal(0, model.Disposals);

        var (x, result) = bench.Solve(new() { Tolerance = 1e-7 });

        Numbers.AssertClose(expected, x, 1e-6);
        Assert.Equal((1, !isUseless), (model.Disposals, result.Iterations < plain.Iterations / 4));
    }

    internal static Bench Photograph(Boundary boundary, int side = 96)
    {
        BlurOperator blur = Bench.Blur(side, Psfs.Gaussian(1.2), boundary);
        double[] truth = Bench.Scene(blur.SolutionShape[0], 10, 1);
        Covariance prior = Covariance.OnGrid(CovarianceKernel.Exponential(10), blur.SolutionShape);
        return new(blur, prior, NoiseModel.White(blur.Rows, 0.01), Bench.Noisy(blur.Times(truth), 0.01, 2), truth);
    }

    private static NoiseModel NoiseOf(int size, double sigma, int holeStride, bool isUnequal) => holeStride == 0 && !isUnequal
        ? NoiseModel.White(size, sigma)
        : NoiseModel.Diagonal([.. Numbers.Uniform(size, 3).Select((share, i) =>
            holeStride > 0 && i % holeStride == 2 ? double.PositiveInfinity : sigma * (isUnequal ? 1 + Math.Abs(share) : 1))]);

    /// <summary>A diagonal model, which knows its exact preconditioner for an identity prior, or offers one that sees nothing.</summary>
    private sealed class Fading(int size, bool isUseless) : LinearOperator(size, size)
    {
        public int Disposals { get; private set; }

        public override Preconditioner CreatePreconditioner(Covariance prior, NoiseModel noise) =>
            new Exact(this, isUseless ? 0 : 1, noise);

        protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
        {
            for (int i = 0; i < Rows; i++)
            {
                output[i] = Gain(i) * input[i];
            }
        }

        protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => ApplyCore(input, output);

        private static double Gain(int index) => Math.Exp(-index / 80.0);

        private sealed class Exact(Fading model, double factor, NoiseModel noise) : Preconditioner
        {
            public override void Apply(double lambda, ReadOnlySpan<double> residual, Span<double> direction)
            {
                direction.Fill(1);
                noise.Whiten(direction);
                for (int i = 0; i < residual.Length; i++)
                {
                    direction[i] = factor * residual[i] / (1 + lambda * Math.Pow(direction[i] * Gain(i), 2));
                }
            }

            protected override void Dispose(bool disposing)
            {
                model.Disposals++;
                base.Dispose(disposing);
            }
        }
    }
}
