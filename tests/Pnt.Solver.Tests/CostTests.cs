namespace Pnt.Solver.Tests;

/// <summary>The costs that do not depend on a clock, and so can gate a change.</summary>
[Collection(nameof(AllocationTests))]
public class CostTests
{
    // Rounding differs with the vector width, and without reorthogonalization that moves a count a little.
    [Theory]
    [InlineData("heat", 2000, 17)]
    [InlineData("shaw", 3000, 8)]
    [InlineData("blurshake", 128, 910)]
    [InlineData("blurspeckle", 128, 240)]
    [InlineData("spherical", 128, 65)]
    public void The_papers_problems_take_no_more_steps_than_they_did(string name, int size, int mostSteps)
    {
        SolveResult result = Bench.Of(name, size).Solve(new() { Tau = TestProblem.Tau }).Result;

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.InRange(result.Iterations, 1, mostSteps);
    }

    [Fact]
    public void A_step_costs_two_products_and_four_without_a_stored_basis()
    {
        Bench bench = Bench.Of("blurshake", 32, noiseLevel: 0.02);
        var model = new WrappedOperator(bench.Model);

        int steps = (bench with { Model = model }).Solve().Result.Iterations;
        Assert.Equal(2 * steps + 3, model.Products);

        model = new(bench.Model);
        steps = (bench with { Model = model })
            .Solve(new() { MemoryLimit = InverseSolver.LeastWorkspaceBytes(1024, 1024) })
            .Result.Iterations;
        Assert.InRange(model.Products, 4 * steps - 1, 4 * steps + 3);
    }

    [Theory]
    [InlineData("blurshake", 256, 1)]
    [InlineData("blurshake", 256, 200)]
    [InlineData("spherical", 128, 50)]
    [InlineData("heat", 3000, 50)]
    public void The_storage_formula_is_within_two_percent(string name, int size, int steps)
    {
        Bench bench = Bench.Of(name, size);
        var options = new SolverOptions { MaxIterations = steps, Preconditioning = Preconditioning.None };
        var (m, n) = (bench.Model.Rows, bench.Model.Columns);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        long before = NativePages.LiveBytes + GC.GetAllocatedBytesForCurrentThread();

        using InverseSolver solver = bench.Solver(options);

        long taken = NativePages.LiveBytes + GC.GetAllocatedBytesForCurrentThread() - before;
        Numbers.AssertClose(8.0 * (3 * m + 4 * n + (steps + 1.0) * (name == "heat" ? m + n : m) + 16 * steps), taken, 0.02);
        Numbers.AssertClose(InverseSolver.WorkspaceBytes(bench.Model, options), taken, 0.02);
    }

    [Theory]
    [InlineData(Boundary.Unknown)]
    [InlineData(Boundary.Reflect)]
    public void A_preconditioner_takes_no_more_than_is_told_and_not_much_less(Boundary boundary)
    {
        Bench bench = PreconditionerTests.Photograph(boundary, side: 300);
        var options = new SolverOptions { MaxIterations = 1, EstimatesNoise = true };
        GC.Collect();
        GC.WaitForPendingFinalizers();
        long before = NativePages.LiveBytes;

        using InverseSolver solver = bench.Solver(options);

        Assert.InRange((double)(NativePages.LiveBytes - before) / InverseSolver.WorkspaceBytes(bench.Model, options), 0.9, 1);
    }
}
