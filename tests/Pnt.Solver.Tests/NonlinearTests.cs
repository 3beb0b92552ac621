namespace Pnt.Solver.Tests;

public class NonlinearTests
{
    private const int Side = 24;

    private static readonly InversionOptions Options =
        new() { Grid = [Side, Side], Spacing = [1.0 / Side], Prior = Prior.Parse("matern:l=0.2,nu=2.5"), NoiseStd = 1e-4 };

    [Fact]
    public void The_aquifers_jacobian_is_its_derivative()
    {
        using DarcyFlow model = new(13);

        Assert.InRange(model.JacobianMismatch(Numbers.Normal(model.Columns, 1)), 0, 1e-7);
    }

    [Fact]
    public void The_aquifers_pressures_fall_as_the_logarithm_of_the_distance()
    {
        const int Cells = 50, Middle = 12;
        using DarcyFlow model = new(Cells);
        double[] pressures = new double[model.Rows];

        model.Evaluate([.. Enumerable.Repeat(Math.Log(2), model.Columns)], pressures);

        // A square's conformal radius about its centre is 0.5394 of its side, and the next well is a fifth of the side away.
        Numbers.AssertClose(Math.Log(0.5394 / 0.2) / (2 * Math.PI * 2), pressures[Middle * (Middle - 1) / 2 + Middle - 1], 0.02);
    }

    [Fact]
    public void Warm_starts_save_products_and_leave_the_answer()
    {
        InversionOptions options = Options with { Solver = new() { Tolerance = 1e-7 } };
        using Watched warm = new(), cold = new();

        InversionResult first = Inversion.RunNonlinear(warm, Data(), options);
        InversionResult second =
            Inversion.RunNonlinear(cold, Data(), options with { Solver = options.Solver with { Preconditioning = Preconditioning.None } });

        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (first.Status, second.Status));
        Numbers.AssertClose(second.Solution, first.Solution, 1e-6);
        Assert.True(warm.Products < 0.8 * cold.Products, $"{warm.Products} against {cold.Products}");
    }

    [Fact]
    public void The_target_tightens_and_a_jacobian_is_used_only_until_the_next_evaluation()
    {
        using Watched model = new();
        List<double> misfits = [];
        void Observe(InversionProgress progress) =>
            misfits.AddRange(progress.Stage == InversionStage.Solving ? [progress.Iteration.ResidualSquared] : []);

        InversionResult result =
            Inversion.RunNonlinear(model, Data(), Options with { FindsErrorBars = true, FitsPriorMean = true }, Observe);

        Assert.Equal(result.Frames[0].Solve.Iterations, misfits.Count);
        Assert.True(misfits[0] > 100 * misfits[^1] && misfits[1] < misfits[0] && misfits[2] < misfits[1]);
        Numbers.AssertClose(result.Frames[0].Solve.Tau * model.Rows, misfits[^1], 1e-4);
        Assert.All(result.StandardDeviation, deviation => Assert.InRange(deviation, 1e-3, 1));
    }

    [Fact]
    public void A_cancellation_keeps_the_iterate()
    {
        using Watched model = new();
        using CancellationTokenSource source = new();

        InversionResult result = Inversion.RunNonlinear(
            model, Data(), Options, progress => (progress.Iteration.Step == 2 ? source : null)?.Cancel(), source.Token);

        Assert.Equal((SolveStatus.Cancelled, 2), (result.Status, result.Frames[0].Solve.Iterations));
        Assert.InRange(Numbers.Distance(DarcyFlow.Aquifer(Side), result.Solution), 0.1, 0.9);
    }

    [Fact]
    public void The_memory_that_is_asked_for_is_enough()
    {
        using Watched model = new();
        using Linearization linear = new(model);
        InversionOptions options = Options with { FindsErrorBars = true, SampleCount = 2 };
        using Inversion inversion = new(linear, options);

        options = options with { Solver = new() { MemoryLimit = inversion.RequiredBytes(model.Rows) } };

        Assert.Equal(SolveStatus.Converged, Inversion.RunNonlinear(model, Data(), options).Status);
    }

    [Fact]
    public void A_jacobian_that_is_split_among_ranks_is_refused()
    {
        Exception[] failures = ThreadRanks.Run(2, (ranks, team) =>
        {
            using LinearOperator own = LinearOperator.Dense(1, 1, new double[] { 1 }, team), all = LinearOperator.SplitByRows(own, ranks);
            return Record.Exception(() => Inversion.RunNonlinear(new Linear(all), [1, 2], new() { Solver = new() { Team = team } }));
        });

        Assert.All(failures, failure => Assert.Contains("cannot be split by rows", failure.Message, StringComparison.Ordinal));
    }

    private static double[] Data()
    {
        using DarcyFlow model = new(Side);
        double[] pressures = new double[model.Rows];
        model.Evaluate(DarcyFlow.Aquifer(Side), pressures);
        return [.. pressures.Zip(Numbers.Normal(model.Rows, 1), (pressure, noise) => pressure + 1e-4 * noise)];
    }

    private sealed class Linear(LinearOperator matrix) : NonlinearModel(matrix.Rows, new double[matrix.Columns])
    {
        protected override void EvaluateCore(ReadOnlySpan<double> x, Span<double> output) => matrix.Apply(x, output);

        protected override LinearOperator LinearizeCore(ReadOnlySpan<double> x) => matrix;
    }

    /// <summary>Counts its products, and holds the solver to the order of calls that is promised.</summary>
    private sealed class Watched() : NonlinearModel(300, new double[Side * Side]), IDisposable
    {
        private readonly DarcyFlow _flow = new(Side);
        private double[] _latest = [];

        public int Products { get; private set; }

        public void Dispose() => _flow.Dispose();

        protected override void EvaluateCore(ReadOnlySpan<double> x, Span<double> output)
        {
            _latest = x.ToArray();
            _flow.Evaluate(x, output);
        }

        protected override LinearOperator LinearizeCore(ReadOnlySpan<double> x) => x.SequenceEqual(_latest)
            ? new Counted(this, _flow.Linearize(x), _latest)
            : throw new OperationCanceledException("It is not the latest point.");

        private sealed class Counted(Watched owner, LinearOperator inner, double[] point) : LinearOperator(inner.Rows, inner.Columns)
        {
            protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
            {
                Assert.Same(point, owner._latest);
                owner.Products++;
                inner.Apply(input, output);
            }

            protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output)
            {
                Assert.Same(point, owner._latest);
                inner.ApplyTranspose(input, output);
            }
        }
    }
}
