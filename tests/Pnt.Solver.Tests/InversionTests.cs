namespace Pnt.Solver.Tests;

/// <summary>The whole course, through its public entry.</summary>
public sealed class InversionTests : IDisposable
{
    private const int Side = 24, Length = Side * Side;
    private const double Sigma = 0.05;

    private readonly BlurOperator _blur = Bench.Blur(Side, Psfs.Gaussian(1), Boundary.Unknown);
    private readonly double[] _truth = new double[Length];
    private readonly double[] _clean;
    private readonly double[] _data;

    public InversionTests()
    {
        double[] scene = Bench.Scene(_blur.SolutionShape[0], 6, 1);
        _blur.CopyFrame(scene, _truth);
        _clean = _blur.Times(scene);
        _data = Bench.Noisy(_clean, Sigma, 1);
    }

    private static InversionOptions Known => new() { NoiseStd = Sigma, Prior = Prior.Parse("exponential:l=6") };

    public void Dispose() => _blur.Dispose();

    [Fact]
    public void With_nothing_given_it_finds_the_noise_and_gives_honest_error_bars()
    {
        InversionResult result = Inversion.Run(_blur, _data, new() { FindsErrorBars = true, Solver = new() { Truth = _truth } });

        Assert.Equal((SolveStatus.Converged, true, 0), (result.Status, result.Prior.IsLearned, result.Warnings.Count));
        Assert.Equal([Side, Side], result.Shape.ToArray());
        Numbers.AssertClose(Sigma, result.Frames[0].NoiseStd, 0.15);
        Numbers.AssertClose(Numbers.Distance(_truth, result.Solution), result.RelativeError!.Value, 1e-12);
        Assert.True(result.RelativeError < Numbers.Distance(_truth, _data));
        int covered = Enumerable.Range(0, Length).Count(i => Math.Abs(result.Solution[i] - _truth[i]) < 1.96 * result.StandardDeviation[i]);
        Assert.InRange(covered, 0.88 * Length, Length);
    }

    [Fact]
    public void With_everything_given_it_is_the_solver_without_the_margin()
    {
        using Covariance prior = Covariance.OnGrid(CovarianceKernel.Exponential(6), _blur.SolutionShape);
        double[] unknowns = InverseSolver.SolveOnce(_blur, prior, NoiseModel.White(Length, Sigma), _data).Solution;
        double[] expected = new double[Length];
        _blur.CopyFrame(unknowns, expected);

        InversionResult result = Inversion.Run(_blur, _data, Known with { KeepsResidual = true });

        Assert.Equal(expected, result.Solution);
        Assert.Equal(expected, Inversion.Run(_blur, _data, Known with { Prior = Prior.Of(prior) }).Solution);
        Numbers.AssertClose([.. _data.Zip(_blur.Times(unknowns), (b, fit) => (b - fit) / Sigma)], result.Residual, 1e-12);
    }

    [Fact]
    public void A_stack_of_colour_pictures_is_its_frames_solved_apart()
    {
        double[][] frames = [.. Enumerable.Range(1, 6).Select(seed => Bench.Noisy(_clean, Sigma, seed))];
        double[] mask = [.. Enumerable.Range(0, Length).Select(i => (double)(i % 11))];
        InversionOptions options = Known with { Mask = mask, KeepsSamples = true, SampleCount = 2 };
        static double[] Interleaved(double[][] parts) =>
            [.. Enumerable.Range(0, 6 * Length).Select(i => parts[i / (3 * Length) * 3 + i % 3][i / 3 % Length])];

        InversionResult whole = Inversion.Run(_blur, Interleaved(frames), options with { Channels = 3 });

        InversionResult[] apart = [.. frames.Select(frame => Inversion.Run(_blur, frame, options))];
        Assert.Equal([2, Side, Side, 3], whole.Shape.ToArray());
        Assert.Equal(apart.Select(result => result.Frames[0]), whole.Frames);
        Assert.Equal(Interleaved([.. apart.Select(result => result.Solution)]), whole.Solution);
        Assert.Equal(Interleaved([.. apart.Select(result => result.StandardDeviation)]), whole.StandardDeviation);
        Assert.Equal(Interleaved([.. apart.Select(result => result.Samples[Length..])]), whole.Samples[(6 * Length)..]);
    }

    [Fact]
    public void Later_frames_keep_the_prior_and_find_their_own_noise()
    {
        double[] later = Bench.Noisy(_clean, 3 * Sigma, 2);
        later[7] = double.NaN;
        InversionOptions options = new() { FindsErrorBars = true };
        using var inversion = new Inversion(_blur, options);
        InversionResult result = inversion.Solve(_data);
        Assert.Equal(Inversion.Run(_blur, _data, options).Solution, result.Solution);

        Assert.Same(result, inversion.Solve(later, result));

        InversionResult expected = Inversion.Run(
            _blur, later, options with { Prior = result.Prior, FitsPriorMean = true, Solver = new() { PsfError = result.PsfError } });
        Assert.Equal(expected.Solution, result.Solution);
        Assert.Equal(expected.StandardDeviation, result.StandardDeviation);
        Numbers.AssertClose(3 * Sigma, result.Frames[0].NoiseStd, 0.15);
        Assert.Equal(WarningKind.MissingData, Assert.Single(result.Warnings).Kind);
        Assert.Throws<ArgumentException>(() => inversion.Solve(later, expected));
        Assert.Throws<ArgumentException>(() => inversion.Solve(result.Solution, result));
    }

    [Fact]
    public void A_noise_that_is_known_up_to_a_factor_has_that_estimated()
    {
        double[] shares = [.. Enumerable.Range(0, Length).Select(i => 1.0 + i % 2 * 4)];
        double[] data = [.. Numbers.Normal(Length, 3).Select((noise, i) => _clean[i] + Sigma * shares[i] * noise)];
        InversionOptions options = Known with { NoiseStd = shares, Solver = new() { EstimatesNoise = true } };

        Numbers.AssertClose(Sigma * Math.Sqrt(13), Inversion.Run(_blur, data, options).Frames[0].NoiseStd, 0.15);
    }

    [Fact]
    public void A_wrapped_blur_keeps_its_frame()
    {
        using var wrapped = new CountedOperator(_blur);

        Numbers.AssertClose(Inversion.Run(_blur, _data).Solution, Inversion.Run(wrapped, _data).Solution, 1e-3);
        Assert.True(wrapped.Products > 0);
    }

    [Fact]
    public void Warnings_have_a_kind_and_a_frame_and_are_not_repeated()
    {
        double[] deviations = [.. Enumerable.Range(0, 4 * Length).Select(i => Sigma * (i / Length) switch { 0 => 1, 3 => 1000, _ => 5 })];

        InversionResult result = Inversion.Run(_blur, [.. _data, .. _data, .. _data, .. _data], Known with { NoiseStd = deviations });

        Assert.Equal(
            [(WarningKind.NoiseDisagrees, 1), (WarningKind.ResidualNotWhite, 1), (WarningKind.NotConverged, 3)],
            result.Warnings.Select(warning => (warning.Kind, warning.Frame!.Value)));
        Assert.StartsWith("frame 1 and 1 more: the given noise", result.Warnings[0].Message);
        Assert.Equal(SolveStatus.NoiseTooLarge, result.Status);
        Assert.Equal(new double[Length], result.Solution[(3 * Length)..]);
    }

    [Fact]
    public void Progress_passes_through_each_stage_and_never_falls()
    {
        List<InversionProgress> reports = [];
        InversionOptions options = new() { KeepsSamples = true, SampleCount = 2, Solver = new() { Rule = ParameterRule.Discrepancy } };

        Inversion.Run(_blur, [.. _data, .. _data], options, reports.Add);

        Assert.Equal(
            Enum.GetValues<InversionStage>().Except([InversionStage.CoarseGrids]), reports.Select(report => report.Stage).Distinct());
        Assert.Equal(reports.Select(report => report.Fraction).Order(), reports.Select(report => report.Fraction));
        Assert.Equal((1, 2, 2, 1.0), (reports[^1].Frame, reports[^1].FrameCount, reports[^1].Samples, reports[^1].Fraction));
    }

    [Fact]
    public void Cancelling_keeps_the_iterate_and_leaves_later_frames_NaN()
    {
        using var stop = new CancellationTokenSource();
        void Observe(InversionProgress progress)
        {
            if (progress is { Frame: 1, Iteration.Step: 3 })
            {
                stop.Cancel();
            }
        }

        InversionResult result = Inversion.Run(_blur, [.. _data, .. _data, .. _data], Known, Observe, stop.Token);

        Assert.Equal((SolveStatus.Cancelled, 2, 3), (result.Status, result.Frames.Count, result.Frames[1].Solve.Iterations));
        Assert.Equal([0, 0, Length], result.Solution.Chunk(Length).Select(frame => frame.Count(double.IsNaN)));
    }

    [Fact]
    public void A_search_that_is_cancelled_or_interrupted_is_made_again()
    {
        using var inversion = new Inversion(_blur);
        Assert.Throws<TimeoutException>(() => inversion.Solve(_data, observer: _ => throw new TimeoutException()));
        InversionResult result = inversion.Solve(_data, cancellationToken: new(canceled: true));
        Assert.Equal(SolveStatus.Cancelled, result.Status);

        Assert.Equal(Inversion.Run(_blur, _data).Solution, inversion.Solve(_data, result).Solution);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_memory_that_it_names_is_enough_and_not_far_more(bool wantsAll)
    {
        using var team = new WorkerTeam(1);
        InversionOptions options = new() { KeepsSamples = wantsAll, SampleCount = 2, Solver = new() { Team = team } };
        options = options with { Solver = options.Solver with { Rule = wantsAll ? ParameterRule.Discrepancy : null } };
        InversionResult Within(long limit)
        {
            using var limited = new Inversion(_blur, options with { Solver = options.Solver with { MemoryLimit = limit } });
            return limited.Solve(_data);
        }

        using var inversion = new Inversion(_blur, options);
        long bytes = inversion.RequiredBytes(Length);

        Assert.Equal(SolveStatus.Converged, Within(bytes).Status);
        Assert.Contains("Solver.MemoryLimit", Assert.Throws<InsufficientMemoryException>(() => Within(bytes / 3)).Message);
        Assert.Equal(wantsAll ? 32 * Length : 8 * Length, inversion.RequiredBytes(2 * Length) - bytes);
    }

    [Fact]
    public void Options_that_make_no_sense_are_refused_by_name()
    {
        (string Cause, InversionOptions Options)[] cases =
        [
            ("NoiseStd and NoiseLevel", new() { NoiseStd = 1, NoiseLevel = 0.1 }),
            ("NoiseStd: expected a positive", new() { NoiseStd = -1 }),
            ("NoiseStd: standard deviation 0 is 0", new() { NoiseStd = new double[Length] }),
            ("NoiseCovariance: it has 4 values", new() { NoiseCovariance = new double[4] }),
            ("Mask: it has 5 values", new() { Mask = new double[5] }),
            ("every datum is left out", new() { Mask = 0 }),
            ("PriorMean: it has NaN", new() { PriorMean = double.NaN }),
            ("Prior: its size is 3", new() { Prior = Prior.Of(Covariance.Identity(3)) }),
            ("Grid: this model has a margin", new() { Grid = [Length] }),
            ("Spacing: the solution is 24×24", new() { Spacing = [1, 2, 3] }),
            ("Leave out Solver.Method", new() { Solver = new() { Method = SolverMethod.Pnt, FixedLambda = 1 } }),
            ("Add Solver.Truth", new() { Solver = new() { Method = SolverMethod.TikhonovOptimal } }),
            ("there are 576 values", new() { Channels = 3 }),
            ("SampleCount", new() { SampleCount = 0 }),
        ];

        Assert.All(cases, bad =>
            Assert.Contains(bad.Cause, Assert.ThrowsAny<ArgumentException>(() => Inversion.Run(_blur, _data, bad.Options)).Message));
    }
}
