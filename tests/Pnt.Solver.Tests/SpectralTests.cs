namespace Pnt.Solver.Tests;

/// <summary>What is learned from a periodogram, and the error bars that come from the spectra.</summary>
public class SpectralTests
{
    [Theory]
    [InlineData("200 180", 0.5, 20)]
    [InlineData("200 180", 1.5, 8)]
    [InlineData("30000", 1, 40)]
    [InlineData("36 40 44", 1, 4)]
    public void The_noise_the_length_and_the_smoothness_of_a_draw_from_the_prior_are_found(string frame, double nu, double length)
    {
        const double Sigma = 0.02;
        int[] shape = [.. frame.Split(' ').Select(int.Parse)], psfShape = [.. shape.Select(_ => 4)];
        double[] taps = [.. Numbers.Uniform(1L << (2 * shape.Length), 1).Select(tap => 1 + tap / 3)];
        using var blur = new BlurOperator(shape, taps.Times(1 / taps.Sum()), psfShape);
        double[] data = Bench.Noisy(blur.Times(Draw(CovarianceKernel.Matern(length, nu), blur.SolutionShape.ToArray())), Sigma, 2);

        InversionResult result = Inversion.Run(blur, data);

        Assert.Equal((SolveStatus.Converged, 0, 0), (result.Status, result.PsfError, result.Warnings.Count));
        Assert.InRange(result.Frames[0].Solve.Iterations, 1, 10);
        Numbers.AssertClose(Sigma, result.Frames[0].NoiseStd, 0.05);
        Numbers.AssertClose(nu, result.Prior.Kernel!.MaternSmoothness!.Value, 0.2);
        Assert.InRange(result.Prior.Kernel.Length, length / 1.6, length * 1.6);
    }

    [Fact]
    public void It_agrees_with_the_evidence_from_steps_and_needs_no_preconditioner()
    {
        // The two agree for data that are drawn from the model, if there is enough noise for steps to afford it.
        Bench bench = PreconditionerTests.Photograph(Boundary.Unknown);
        double[] truth = Draw(CovarianceKernel.Exponential(10), bench.Model.Layout.Grid.ToArray());
        bench = bench with { Data = Bench.Noisy(bench.Model.Times(truth), 0.05, 3) };
        SolverOptions options = new() { EstimatesNoise = true };

        var (x, result) = bench.Solve(options);

        SolveResult bySteps = bench.Solve(options with { KeepsToKrylov = true }).Result;
        Assert.False(bySteps.IsNoiseAtLimit);
        Numbers.AssertClose(bySteps.NoiseScale, result.NoiseScale, 0.03);
        Numbers.AssertClose(bySteps.Lambda, result.Lambda, 0.15);
        var (plainX, plain) = bench.Solve(options with { Preconditioning = Preconditioning.None });
        Assert.Equal(result.Lambda, plain.Lambda);
        Numbers.AssertClose(plainX, x, 1e-4);
    }

    [Fact]
    public void A_learned_prior_wraps_round_which_moves_the_answer_by_far_less_than_its_error_bars()
    {
        Bench bench = PreconditionerTests.Photograph(Boundary.Unknown);
        InversionResult wrapped = Inversion.Run(bench.Model, bench.Data, new() { Prior = Prior.Smooth, FindsErrorBars = true });
        string[] parts = wrapped.Prior.ToString().Split(",wrap=");
        InversionResult With(string prior) =>
            Inversion.Run(bench.Model, bench.Data, new() { Prior = Prior.Parse(prior), FitsPriorMean = true });

        Assert.Equal(2, parts.Length);
        Assert.Equal(wrapped.Solution, With(wrapped.Prior.ToString()).Solution);
        Assert.All(With(parts[0]).Solution.Index(), point =>
            Assert.InRange(Math.Abs(point.Item - wrapped.Solution[point.Index]), 0, 0.2 * wrapped.StandardDeviation[point.Index]));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.05, false)]
    [InlineData(0, true)]
    public void Error_bars_from_the_spectra_match_the_exact_variance_inside_at_the_rim_and_in_holes(double psfError, bool hasHole)
    {
        const int Rows = 66, Columns = 70;
        Picture psf = Psfs.Shake(7, 2);
        using var blur = new BlurOperator([Rows, Columns], psf.Values.Span, [psf.Rows, psf.Columns]);
        using Covariance prior = Covariance.OnGrid(CovarianceKernel.Exponential(6), blur.SolutionShape);
        bool IsOut(int i) => hasHole && Math.Abs(i / Columns - 20) < 5 && Math.Abs(i % Columns - 20) < 5;
        NoiseModel noise = NoiseModel.Diagonal([.. Enumerable.Range(0, blur.Rows).Select(i => IsOut(i) ? double.PositiveInfinity : 0.05)]);
        SolverOptions options = new() { FixedLambda = 1, PsfError = psfError, Tolerance = 1e-7 };
        using var solver = new InverseSolver(blur, prior, noise, options);
        double[] x = new double[blur.Columns], deviations = new double[blur.Columns];
        using var posterior = new Posterior(blur, prior, noise, solver.Solve(Numbers.Normal(blur.Rows, 1), x), options);

        PosteriorResult result = posterior.StandardDeviation(deviations, 600);

        Assert.Equal(hasHole ? 600 : 200, result.SampleCount);
        var (top, left) = (blur.Layout.FrameOrigin[0], blur.Layout.FrameOrigin[1]);
        foreach (var (row, column, tolerance) in (ReadOnlySpan<(int, int, double)>)
            [(42, 45, 0.015), (0, 35, 0.06), (Rows - 1, 30, 0.06), (40, 0, 0.06), (33, Columns - 2, 0.06), (0, 0, 0.15), (20, 20, 0.1)])
        {
            // A column of the posterior covariance is the prior's, less the solution from the data that it would give.
            int index = (top + row) * blur.SolutionShape[1] + left + column;
            double[] priorColumn = prior.Times([.. x.Select((_, i) => i == index ? 1.0 : 0)]);
            solver.Solve(blur.Times(priorColumn), x);
            Numbers.AssertClose(Math.Sqrt(1 - x[index]), deviations[index], tolerance);
        }
    }

    [Theory]
    [InlineData(Boundary.Unknown)]
    [InlineData(Boundary.Reflect)]
    public void Samples_of_a_wrapped_prior_spread_by_the_error_bars_which_cover_the_truth(Boundary boundary)
    {
        Bench bench = PreconditionerTests.Photograph(boundary);
        double[] truth = new double[bench.Model.Rows];
        ((BlurOperator)bench.Model).CopyFrame(bench.Truth, truth);

        InversionResult result = Inversion.Run(bench.Model, bench.Data, new() { KeepsSamples = true, SampleCount = 40 });

        double Spread(double[] values) =>
            values.Select((value, i) =>
                Math.Pow((value - result.Solution[i % truth.Length]) / result.StandardDeviation[i % truth.Length], 2)).Average();
        Numbers.AssertClose(1, Spread(result.Samples), 0.04);
        Numbers.AssertClose(1, Spread(truth), 0.35);
    }

    [Theory]
    [InlineData("noise")]
    [InlineData("flat")]
    [InlineData("exact")]
    [InlineData("one wave")]
    public void Data_that_are_no_photograph_still_converge(string kind)
    {
        Bench bench = PreconditionerTests.Photograph(Boundary.Unknown);
        double[] data = kind switch
        {
            "noise" => Numbers.Normal(bench.Model.Rows, 1),
            "flat" => [.. bench.Data.Select(_ => 7.0)],
            "exact" => bench.Model.Times(bench.Truth),
            _ => [.. bench.Data.Select((_, i) => Math.Sin(i % 96 / 5.0))],
        };

        InversionResult result = Inversion.Run(bench.Model, data, new() { FindsErrorBars = true, SampleCount = 6 });

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.All([.. result.Solution, .. result.StandardDeviation], value => Assert.InRange(value, -8, 8));
    }

    /// <summary>A gap of many lengths keeps the edges apart.</summary>
    internal static double[] Draw(CovarianceKernel kernel, int[] shape)
    {
        using var root = new WrappedRoot(PriorForm.Of(kernel.Wrapped((int)(5 * kernel.Length)), shape, default), WorkerTeam.Shared);
        double[] draw = new double[shape.Aggregate((a, b) => a * b)];
        SeededRandom random = new(1);
        root.Draw(draw, ref random);
        return draw;
    }
}
